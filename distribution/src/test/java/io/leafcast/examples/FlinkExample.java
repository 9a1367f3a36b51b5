package io.leafcast.examples;

import io.leafcast.model.Model;
import io.leafcast.scorer.EnricherSettings;
import io.leafcast.scorer.ScorerSettings;
import io.leafcast.scorer.flink.FlinkEnricher;
import io.leafcast.scorer.flink.FlinkScorer;
import io.leafcast.scorer.flink.FlinkScorer.Scored;
import java.util.List;
import java.util.Map;
import org.apache.avro.generic.GenericRecord;
import org.apache.flink.streaming.api.datastream.DataStream;

/** Scoring in a Flink job, as docs/java-api.md shows it. */
public final class FlinkExample {
  private FlinkExample() {}

  public static DataStream<Double> ofRecords(
      DataStream<GenericRecord> events, String name, Map<String, String> kafka) {
    ScorerSettings settings = ScorerSettings.of(name, kafka).withIdField("id");
    Scored<GenericRecord> scored = FlinkScorer.scoreRecords(events, settings);
    scored.scores().uid("leafcast");
    DataStream<Double> probabilities =
        scored.scores().map(score -> (Double) score.get("probability"));
    return probabilities;
  }

  public static DataStream<byte[]> withHistory(
      DataStream<byte[]> events, String name, Map<String, String> kafka, Model model) {
    var enriched = FlinkEnricher.enrich(events, EnricherSettings.of(name, kafka, List.of(model)));
    ScorerSettings settings = ScorerSettings.of(name, kafka).withIdField("id");
    DataStream<byte[]> scores = FlinkScorer.scoreEnriched(enriched, settings).scores();
    return scores;
  }
}
