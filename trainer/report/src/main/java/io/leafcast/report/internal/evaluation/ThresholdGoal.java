package io.leafcast.report.internal.evaluation;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.data.internal.settings.Parsers;
import io.leafcast.model.internal.definition.Review.Estimate;
import io.leafcast.model.internal.math.Logistic;
import io.leafcast.model.internal.quality.QualityAccumulator;
import io.leafcast.model.internal.quality.RankedRows;
import io.leafcast.model.internal.values.Cells;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The model's threshold as the user gives it: a probability, or a figure that it is to reach.
 *
 * @param value for {@link Kind#COST} the cost of one review
 */
public record ThresholdGoal(Kind kind, double value) {
  /** What the value is. */
  public enum Kind {
    PROBABILITY,
    PRECISION,
    RECALL,

    /** A share of the rows. */
    ALERTS,

    ALERTS_A_DAY,

    /** The least total of reviews and missed losses. */
    COST
  }

  /** A threshold, what deserves a second look, and whether rows that tie keep it from the goal. */
  public record Chosen(double threshold, List<String> warnings, boolean isInATie) {}

  /**
   * Where ranked rows meet the goal.
   *
   * @param reached the goal's figure where each rank is the last to raise an alert
   * @param alerts the count of ranks that raise one
   */
  private record Cut(ThresholdGoal goal, RankedRows rows, double[] reached, int alerts) {
    boolean isMet() {
      return alerts > 0 || goal.kind == Kind.ALERTS || goal.kind == Kind.COST;
    }

    /** The rank in which the goal is passed. */
    int boundary() {
      return goal.kind == Kind.RECALL ? alerts - 1 : alerts;
    }

    boolean fallsInATie(long rowCount) {
      int rank = boundary();
      if (rank >= reached.length || goal.kind == Kind.COST) {
        return false;
      }
      double tied = rows.positives()[rank] + rows.negatives()[rank];
      double above =
          IntStream.range(0, rank)
              .mapToDouble(i -> rows.positives()[i] + rows.negatives()[i])
              .sum();
      return tied >= FEWEST_ROWS * rows.weight() / rowCount && tied >= NOTABLE_TIE * above;
    }

    String describeTie() {
      int other = goal.kind == Kind.RECALL ? alerts - 1 : alerts + 1;
      return "the threshold for %s gives %s, since many rows share one score; the two nearest choices are --threshold %s, which was taken, and --threshold %s, which gives %s"
          .formatted(
              goal.text(),
              MetricsTable.cell(figure(alerts)),
              BigDecimal.valueOf(threshold(alerts)).stripTrailingZeros().toPlainString(),
              BigDecimal.valueOf(threshold(other)).stripTrailingZeros().toPlainString(),
              MetricsTable.cell(figure(other)));
    }

    /**
     * The most ranks that hold no more negatives than this. A model flatters the positives that it
     * was fitted on, so those say little of new rows.
     */
    int ranksWithin(double negatives) {
      int ranks = 0;
      for (double sum = 0;
          ranks < reached.length && sum + rows.negatives()[ranks] <= negatives;
          ranks++) {
        sum += rows.negatives()[ranks];
      }
      return ranks;
    }

    /**
     * The fewest ranks whose cost is within one standard error of the least. Otherwise a few large
     * losses among low scores could buy an alert for nearly every row.
     */
    int withinChance() {
      int fewest = alerts;
      double variance = 0;
      for (int ranks = alerts - 1; ranks > 0; ranks--) {
        variance += rows.losses()[ranks] * rows.losses()[ranks];
        fewest = figure(ranks) - figure(alerts) <= Math.sqrt(variance) ? ranks : fewest;
      }
      return fewest;
    }

    double figure(int ranks) {
      return ranks == 0 ? 0 : reached[ranks - 1];
    }

    /** Returns a short number that only the probabilities of the first ranks are above. */
    double threshold(int ranks) {
      double[] margins = rows.margins();
      if (ranks == margins.length) {
        return 0;
      }
      double below = Logistic.probability(margins[ranks]);
      double above = ranks == 0 ? 1 : Logistic.probability(margins[ranks - 1]);
      double middle = (above + below) / 2;
      for (int digits = FEWEST_DIGITS; digits < MathContext.DECIMAL64.getPrecision(); digits++) {
        double rounded = BigDecimal.valueOf(middle).round(new MathContext(digits)).doubleValue();
        if (rounded >= below && rounded < above) {
          return rounded;
        }
      }
      return below;
    }
  }

  private static final Pattern GOAL = Pattern.compile("(?i)(precision|recall|alerts)[=:](.+?)(%?)");
  private static final Pattern IN_OWN_UNITS =
      Pattern.compile("(?i)cost[=:](?<cost>.+)|alerts[=:](?<alerts>.+)/(?<unit>hour|day|week)");
  private static final int FEWEST_DIGITS = 4;

  /** With fewer alerts or positives than this behind it, a threshold is mostly chance. */
  private static final int FEWEST_ROWS = 20;

  /** With fewer, the cheapest threshold owes much to single losses. */
  private static final int FEW_POSITIVES = 100;

  /** Rows that tie matter if they are this share of the rows above them. */
  private static final double NOTABLE_TIE = 0.1;

  public static ThresholdGoal parse(String text) {
    Matcher own = IN_OWN_UNITS.matcher(text);
    if (own.matches()) {
      double amount =
          Cells.number(Objects.requireNonNullElse(own.group("cost"), own.group("alerts")));
      Parsers.require(
          amount > 0 && Double.isFinite(amount),
          "a goal with a number above 0, such as cost=5 or alerts=50/day");
      String unit = own.group("unit");
      return unit == null
          ? new ThresholdGoal(Kind.COST, amount)
          : new ThresholdGoal(
              Kind.ALERTS_A_DAY,
              unit.equalsIgnoreCase("hour")
                  ? 24 * amount
                  : unit.equalsIgnoreCase("week") ? amount / 7 : amount);
    }
    Matcher goal = GOAL.matcher(text);
    boolean isGoal = goal.matches();
    double value =
        isGoal
            ? Cells.number(goal.group(2)) / (goal.group(3).isEmpty() ? 1 : 100)
            : Cells.number(text);
    Parsers.require(
        value <= 1 && (isGoal ? value > 0 : value >= 0),
        "from 0 to 1, or a goal such as precision=0.9, recall=0.8, alerts=1%, alerts=50/day or"
            + " cost=5");
    return new ThresholdGoal(
        isGoal ? Kind.valueOf(goal.group(1).toUpperCase(Locale.ROOT)) : Kind.PROBABILITY, value);
  }

  /**
   * Turns a count of alerts into a share of the rows. {@code rowsADay} is NaN where the rows have
   * no times.
   */
  public ThresholdGoal forTraffic(double rowsADay) {
    if (kind == Kind.ALERTS_A_DAY && !Double.isFinite(rowsADay)) {
      throw new WrongCallException(
          "--threshold with a count of alerts needs rows of several times; name their column with"
              + " --time-column");
    }
    return kind == Kind.ALERTS_A_DAY
        ? new ThresholdGoal(Kind.ALERTS, Math.min(1, Math.nextUp(value / rowsADay)))
        : this;
  }

  /** The threshold that meets the goal on these very rows. It is empty if none does. */
  public OptionalDouble on(RankedRows rows) {
    if (!isGoal()) {
      return OptionalDouble.of(value);
    }
    Cut cut = cut(rows);
    return cut.isMet() ? OptionalDouble.of(cut.threshold(cut.alerts)) : OptionalDouble.empty();
  }

  public boolean isGoal() {
    return kind != Kind.PROBABILITY;
  }

  /**
   * Chooses the threshold on the validation rows. It is the lowest that keeps a precision or a
   * share of alerts, and the highest that reaches a recall.
   *
   * <p>The folds' models tell how new rows will fare. But each gives rows that tie a slightly
   * different score, and the model itself puts them all on one side. So its own scores decide where
   * the goal falls among such rows, and they never raise more alerts than the goal allows.
   *
   * @param validation the rows' scores from models that were not fitted on them
   * @param own their scores from the model itself
   * @param knowsMore whether the model has rows of a later time than the folds' models had. Its
   *     scores may then be higher, so a precision is also held to the folds' share of alerts, and a
   *     share of alerts to their false ones.
   */
  public Chosen choose(QualityAccumulator validation, QualityAccumulator own, boolean knowsMore) {
    RankedRows ownRows = own.ranking();
    Cut ofModel = cut(ownRows);
    if (ofModel.isMet() && ofModel.fallsInATie(own.figures(Double.NaN).rows())) {
      return new Chosen(ofModel.threshold(ofModel.alerts), List.of(ofModel.describeTie()), true);
    }
    RankedRows rows = validation.ranking();
    Cut cut = cut(rows);

    if (!cut.isMet()) {
      throw new LeafcastException(
          "no threshold gives %s on the validation rows, and the best gives %s; ask for another --threshold"
              .formatted(
                  text(),
                  MetricsTable.cell(DoubleStream.of(cut.reached).max().orElse(Double.NaN))));
    }
    double threshold = cut.threshold(cut.alerts);
    if (kind == Kind.ALERTS) {
      threshold =
          Math.max(
              threshold,
              ofModel.threshold(
                  knowsMore
                      ? ofModel.ranksWithin(rows.confusion(threshold).falsePositives())
                      : ofModel.alerts));
    }
    if (kind == Kind.COST && validation.effectiveRows(true) < FEW_POSITIVES) {
      threshold = cut.threshold(cut.withinChance());
    }
    RankedRows.Confusion outcomes = rows.confusion(threshold);
    if (kind == Kind.PRECISION && knowsMore) {
      double share = (outcomes.truePositives() + outcomes.falsePositives()) / rows.weight();
      Cut asMany = new ThresholdGoal(Kind.ALERTS, share).cut(ownRows);
      threshold = Math.max(threshold, asMany.threshold(Math.max(1, asMany.alerts)));
    }
    double positives = validation.effectiveRows(true);
    // Alerts are counted in rows of the heavier label, such as sampled negatives.
    double support =
        kind == Kind.RECALL
            ? positives
            : (outcomes.truePositives() + outcomes.falsePositives())
                / Math.max(
                    rows.positiveWeight() / positives,
                    rows.negativeWeight() / validation.effectiveRows(false));
    return new Chosen(
        threshold,
        support < FEWEST_ROWS
            ? List.of(
                "the threshold for %s rests on only %d validation rows, so new rows may miss that goal by far; train on more rows"
                    .formatted(text(), Math.round(support)))
            : List.of(),
        false);
  }

  String text() {
    return kind.name().toLowerCase(Locale.ROOT) + " " + Parsers.plain(value);
  }

  private Cut cut(RankedRows rows) {
    double[] reached = reached(rows);
    if (kind == Kind.COST) {
      int best =
          IntStream.range(0, reached.length)
              .reduce((one, later) -> reached[later] < reached[one] ? later : one)
              .orElseThrow();
      return new Cut(this, rows, reached, reached[best] < 0 ? best + 1 : 0);
    }
    IntStream meeting =
        IntStream.range(0, reached.length)
            .filter(rank -> kind == Kind.ALERTS ? reached[rank] <= value : reached[rank] >= value);
    return new Cut(
        this, rows, reached, 1 + (kind == Kind.RECALL ? meeting.min() : meeting.max()).orElse(-1));
  }

  /** Returns a warning if the figures on the test rows show that the threshold misses the goal. */
  public Optional<String> missedIn(Map<String, Estimate> estimates) {
    Estimate found =
        estimates.get(
            switch (kind) {
              case PRECISION -> Intervals.PRECISION;
              case RECALL -> Intervals.RECALL;
              default -> Intervals.ALERT_SHARE;
            });
    if (!isGoal() || kind == Kind.COST || found == null) {
      return Optional.empty();
    }
    boolean misses =
        kind == Kind.ALERTS
            ? found.low() > value || found.high() < value / 2
            : found.high() < value || Double.isNaN(found.value());
    return misses
        ? Optional.of(
            "the threshold for %s gives %s on the test rows; the rows have changed, or too few validation rows lie near it; ask for another --threshold, or train on more rows"
                .formatted(text(), MetricsTable.cell(found)))
        : Optional.empty();
  }

  /**
   * Returns the goal's figure where each rank is the last to raise an alert. A cost is counted from
   * that of no alerts.
   */
  private double[] reached(RankedRows rows) {
    double[] positives = rows.positives().clone();
    double[] negatives = rows.negatives().clone();
    double[] saved = rows.losses().clone();
    for (int rank = 1; rank < positives.length; rank++) {
      positives[rank] += positives[rank - 1];
      negatives[rank] += negatives[rank - 1];
      saved[rank] += saved[rank - 1];
    }
    int last = positives.length - 1;
    return IntStream.rangeClosed(0, last)
        .mapToDouble(
            rank ->
                switch (kind) {
                  case PRECISION -> positives[rank] / (positives[rank] + negatives[rank]);
                  case RECALL -> positives[rank] / positives[last];
                  case COST -> value * (positives[rank] + negatives[rank]) - saved[rank];
                  default ->
                      (positives[rank] + negatives[rank]) / (positives[last] + negatives[last]);
                })
        .toArray();
  }
}
