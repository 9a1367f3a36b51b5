package io.leafcast.serve.internal.decision;

import static java.util.Objects.requireNonNull;

import io.leafcast.internal.messages.UserText;
import io.leafcast.kafka.internal.clients.MeterReading;
import io.leafcast.service.internal.status.RecentRequests;
import io.leafcast.service.internal.status.SecondsHistogram;
import io.leafcast.service.internal.status.ServiceMetrics;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongConsumer;
import java.util.stream.Stream;

/**
 * The times of a request's steps, and the counts of answers. It records nothing until it is
 * switched on.
 */
public final class ServeMeters {
  /** What is timed. */
  public enum Step {
    REQUEST("From a request's last byte to its answer, for the routes that score."),
    CHECK("Time to choose the version, and to check a request's events."),
    APPEND("Time until the broker has confirmed a request's records."),
    HISTORY("Time from then until the enriched records are read."),
    SCORE("Time to score a request's events.");

    private final String help;

    Step(String help) {
      this.help = help;
    }
  }

  private final Map<Step, LongConsumer> steps = new EnumMap<>(Step.class);
  private final Map<Integer, LongAdder> answers = new ConcurrentHashMap<>();
  private final RecentRequests recent = new RecentRequests(System::nanoTime);
  private volatile boolean isOn;

  public ServeMeters() {
    // A series that begins at its first failure would show no rise.
    Stream.of(200, 400, 500, Refusal.UNAVAILABLE)
        .forEach(status -> answers.put(status, new LongAdder()));
  }

  /** Call it before the first request. */
  public void register(ServiceMetrics metrics) {
    for (Step step : Step.values()) {
      steps.put(
          step,
          metrics.histogram(
              new SecondsHistogram(
                  "serve_" + step.name().toLowerCase(Locale.ROOT),
                  step.help,
                  TimeUnit.MICROSECONDS,
                  6,
                  22)));
    }
  }

  /** The calls that warm the code up are over. */
  public void switchOn() {
    isOn = true;
  }

  public void time(Step step, long nanos) {
    LongConsumer histogram = steps.get(step);
    if (isOn && histogram != null) {
      histogram.accept(TimeUnit.NANOSECONDS.toMicros(nanos));
    }
    if (isOn && step == Step.REQUEST) {
      recent.time(nanos);
    }
  }

  public void count(int status) {
    if (isOn) {
      answers.computeIfAbsent(status, first -> new LongAdder()).increment();
      recent.count(status);
    }
  }

  public RecentRequests.Summary recent() {
    return recent.summary();
  }

  public void sample(List<MeterReading> samples) {
    answers.forEach(
        (status, count) ->
            samples.add(
                MeterReading.of(
                    "serve_responses_total",
                    "Answers to requests for scores and labels, by status.",
                    count.doubleValue(),
                    "status",
                    status.toString())));
  }

  /** As in "12 requests answered, 1 refused". */
  public String summary() {
    long answered = requireNonNull(answers.get(200)).sum();
    return String.format(
        Locale.ROOT,
        "%s answered, %,d refused",
        UserText.count(answered, "request"),
        answers.values().stream().mapToLong(LongAdder::sum).sum() - answered);
  }
}
