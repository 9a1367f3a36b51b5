package io.leafcast.monitor.internal.verdict;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.monitor.internal.pooled.QualityPool;
import java.util.Locale;

/**
 * How a canary or a shadow compares with the live version, on the events whose wait has ended.
 *
 * @param leftOut the challenger's events from times when the labels had stopped
 * @param change the challenger's log loss less the live version's, as a share of the latter
 * @param low with {@code high}, the interval of that change; NaN while there are too few labels
 */
public record Verdict(
    Trial trial,
    long liveRows,
    long challengerRows,
    long leftOut,
    double liveLoss,
    double change,
    double low,
    double high) {
  /** What is known of the challenger. */
  public enum Outcome {
    BETTER,
    WORSE,
    NOT_YET_KNOWN;

    public String code() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  public Outcome outcome() {
    return high < 0 ? Outcome.BETTER : low > 0 ? Outcome.WORSE : Outcome.NOT_YET_KNOWN;
  }

  /** Such as "The canary, version 2, is better than version 1". */
  public String headline() {
    return outcome() == Outcome.NOT_YET_KNOWN
        ? "It is not yet known whether the %s, version %d, is better than version %d"
            .formatted(trial.role(), trial.challenger(), trial.live())
        : "The %s, version %d, is %s than version %d"
            .formatted(trial.role(), trial.challenger(), outcome().code(), trial.live());
  }

  /** Gives the figures behind it in one sentence. */
  public String evidence() {
    String rows =
        String.format(Locale.ROOT, "%,d labelled events against %,d", challengerRows, liveRows);
    String outage =
        leftOut == 0
            ? ""
            : String.format(
                Locale.ROOT,
                " Of its events, %,d more are left out, since no positive came for them; check the"
                    + " label feed.",
                leftOut);
    return (Double.isNaN(low)
            ? "It has %s, and a verdict needs about %d of each label for both versions."
                .formatted(rows, SequentialTest.LEAST_RARER)
            : String.format(
                Locale.ROOT,
                "Its log loss differs by %+.1f%% (%+.1f%% to %+.1f%%), on %s.",
                100 * change,
                100 * low,
                100 * high,
                rows))
        + outage;
  }

  public ObjectNode json() {
    return JsonNodeFactory.instance
        .objectNode()
        .put("verdict", outcome().code())
        .put("role", trial.role())
        .put("version", trial.challenger())
        .put("live", trial.live())
        .put("labelled", challengerRows)
        .put("liveLabelled", liveRows)
        .put("leftOut", leftOut)
        .put("liveLogLoss", QualityPool.defined(liveLoss))
        .put("change", QualityPool.defined(change))
        .put("low", QualityPool.defined(low))
        .put("high", QualityPool.defined(high))
        .put("summary", headline() + ". " + evidence());
  }
}
