package io.leafcast.schemas.internal.score;

import io.leafcast.internal.messages.UserText;
import io.leafcast.schemas.internal.event.FlatFields;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The fields of {@code score.avsc}, as a scratch buffer: the scorer fills it for each event and a
 * {@link ScoreWriter} reads it at once. Offline, the event time, version and release stay 0.
 */
public final class Score {
  /** The value of {@link #label} for an event that has none. */
  public static final int NO_LABEL = -1;

  public String eventId = "";
  public long eventTime;
  public String model = "";
  public int version;
  public int release;
  public double probability;
  public double margin;
  public int prediction;
  public double treeProbability;
  public int[] leaves = {};

  /** A mask of {@link Flag} bits. */
  public int flags;

  public long scoringNanos;
  public long lagMillis;
  public int missing;
  public int unseen;

  /** 1, 0 or {@link #NO_LABEL}. Weight and log loss count only where there is a label. */
  public int label = NO_LABEL;

  /** Whether the event had a label that could not be used. It is counted, and not written. */
  public boolean hasUnusableLabel;

  public double weight;
  public double logLoss;
  public @Nullable FlatFields features;
  public int @Nullable [] oneHot;
  public @Nullable List<Reason> reasons;

  /** This is meaningful only if there are reasons. */
  public double reasonsBase;

  public @Nullable Shadow shadow;

  /**
   * Checks a score that was read from a topic. It is empty without a usable time and margin, and
   * loses an unusable label or shadow.
   */
  public Optional<Score> checked() {
    label = (label == 0 || label == 1) && weight >= 0 && Double.isFinite(weight) ? label : NO_LABEL;
    shadow = shadow != null && Double.isFinite(shadow.margin()) ? shadow : null;
    return eventTime >= 0 && Double.isFinite(margin) ? Optional.of(this) : Optional.empty();
  }

  /** What the release's shadow version says. */
  public record Shadow(
      int version, double probability, double margin, int prediction, int[] leaves) {}

  /**
   * How far one column moved the margin.
   *
   * @param value a Double, a String, or null where it is missing
   */
  public record Reason(String column, @Nullable Object value, double contribution) {
    /** As in "amount 412.50" or "count by card over 1h: 9". */
    public String text() {
      String shown =
          value instanceof Double number
              ? rounded(number)
              : UserText.printable(Objects.toString(value, "missing"), 80);
      return UserText.printable(column, 200) + (column.contains(" ") ? ": " : " ") + shown;
    }

    /** A whole number has no decimals, a small one three digits, and any other two decimals. */
    private static String rounded(double number) {
      BigDecimal exact = BigDecimal.valueOf(number);
      return (number == Math.rint(number)
              ? exact.stripTrailingZeros()
              : Math.abs(number) < 1
                  ? exact.round(new MathContext(3))
                  : exact.setScale(2, RoundingMode.HALF_UP))
          .toPlainString();
    }
  }
}
