package io.leafcast.monitor.internal.health;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.internal.messages.UserText;
import io.leafcast.monitor.internal.pooled.QualityPool;
import io.leafcast.monitor.internal.pooled.TimeSpan;

/** Whether the live version's latest events give cause to retrain. */
public final class ModelHealth {
  /** With this many positives, chance seldom moves calibration by a quarter. */
  public static final int ENOUGH_POSITIVES = 100;

  /** The bounds are those of the shipped alerts. */
  private static final double MISCALIBRATED = 1.5;

  private static final double DRIFTED = 0.25;
  private static final int LEAST_FOR_DRIFT = 1000;

  private ModelHealth() {}

  /** {@code latest} is final quality. */
  public static Check quality(int version, QualityPool latest) {
    if (latest.positives() < ENOUGH_POSITIVES) {
      return new Check(
          "Quality",
          Check.State.ABSENT,
          "Version %d has %d of the %d final positives that this needs"
              .formatted(version, latest.positives(), ENOUGH_POSITIVES));
    }
    double entropy = latest.figures().path("normalizedEntropy").asDouble();
    double calibration = latest.expected() / latest.observed();
    String fault =
        entropy >= 1
            ? " is no better than the base rate"
            : Math.max(calibration, 1 / calibration) > MISCALIBRATED ? " is miscalibrated" : "";
    return new Check(
        "Quality",
        fault.isEmpty() ? Check.State.GOOD : Check.State.WARNING,
        "Version %d%s: NE %s, calibration %s"
            .formatted(version, fault, Check.number(entropy, 3), Check.number(calibration, 2)),
        latest.span());
  }

  /** {@code drift} is as the page gets it. */
  public static Check drift(int version, JsonNode drift, TimeSpan span) {
    if (drift.has("absent")) {
      return new Check("Drift", Check.State.ABSENT, drift.get("absent").asText());
    }
    if (drift.path("scored").asLong() < LEAST_FOR_DRIFT) {
      return new Check(
          "Drift", Check.State.ABSENT, "Version " + version + " has too few events to tell");
    }
    String worst = "the score";
    double highest = drift.path("isScoreCold").asBoolean() ? -1 : drift.path("score").asDouble(-1);
    for (JsonNode column : drift.path("columns")) {
      if (!column.path("cold").asBoolean() && column.path("drift").asDouble(-1) > highest) {
        worst = UserText.printable(column.path("column").asText(), 60);
        highest = column.path("drift").asDouble();
      }
    }
    return highest < 0
        ? new Check("Drift", Check.State.ABSENT, "Version " + version + " has cold history")
        : new Check(
            "Drift",
            highest >= DRIFTED ? Check.State.WARNING : Check.State.GOOD,
            "Version %d: highest PSI %s, of %s".formatted(version, Check.number(highest, 2), worst),
            span);
  }
}
