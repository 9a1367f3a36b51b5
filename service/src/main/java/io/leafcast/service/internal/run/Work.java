package io.leafcast.service.internal.run;

/** The services, with the words that messages and metrics have for them. */
public enum Work {
  SCORING("Scoring", "scored", ""),
  ENRICHING("Enriching", "enriched", "history_"),
  SERVING("Serving", "served", "serve_"),
  MONITORING("Monitoring", "monitored", "monitor_"),
  LEARNING("Learning", "learnt", "learner_");

  final String title;
  final String participle;
  final String metricPrefix;

  Work(String title, String participle, String metricPrefix) {
    this.title = title;
    this.participle = participle;
    this.metricPrefix = metricPrefix;
  }
}
