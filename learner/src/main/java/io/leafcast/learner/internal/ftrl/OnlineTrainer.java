package io.leafcast.learner.internal.ftrl;

import io.leafcast.WrongCallException;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Term;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.model.internal.math.Logistic;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import io.leafcast.schemas.internal.score.Score;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Learning one version's linear layer from examples. Its weights depend on nothing but those
 * examples and their order.
 *
 * <p>Examples come in blocks, each long enough to judge its rate of positives by. When the label
 * feed stalls, the block in which it does may still look sound, and only the next shows it. So
 * weights are safe only once the block after them has passed too, and a block that fails takes
 * learning back to those.
 */
public final class OnlineTrainer {
  private static final int SHORTEST_BLOCK = 500;
  private static final int POSITIVES_IN_A_BLOCK = 50;
  private static final double LEAST_RATE = 1e-5;

  /** The share of the usual rate that each sound block replaces. */
  private static final double FOLLOWING = 0.2;

  /**
   * How to learn.
   *
   * @param every a release is considered after each so many examples
   * @param rateChange a block whose rate differs from the usual one by this factor is not learnt
   */
  public record Settings(long every, double learningRate, double rateChange) {
    public static final Settings USUAL = new Settings(10_000, 0.3, 3);

    public Settings {
      if (every < 1 || !(learningRate > 0 && learningRate <= 100) || !(rateChange > 1)) {
        throw new WrongCallException(
            "--every must be 1 or more, --learning-rate above 0 and at most 100, and --rate-change"
                + " above 1");
      }
    }
  }

  /** Safe weights, and the losses of the learner and of the live version since the last such. */
  public record Candidate(LinearLayer layer, long examples, double ownLoss, double liveLoss) {
    public boolean isNoWorse() {
      return ownLoss <= liveLoss;
    }
  }

  private final ModelDefinition base;
  private final Settings settings;
  private final Coordinates coordinates;
  private final FeatureRow row;
  private Ftrl current;
  private Ftrl pending;
  private Ftrl safe;
  private Candidate considered;
  private double usualRate;
  private double blockRate = Double.NaN;
  private long inBlock;
  private long positives;
  private boolean alarmed;

  /** {@code usualRate} may be NaN, and is then that of the first block with positives. */
  public OnlineTrainer(CompiledModel model, Settings settings, double usualRate) {
    base = model.definition();
    this.settings = settings;
    this.usualRate = usualRate;
    coordinates = new Coordinates(base);
    row = model.newRow(null);
    // All trees move a margin at once, so each leaf moves by less where there are many.
    current =
        new Ftrl(
            coordinates.size,
            settings.learningRate() / Math.sqrt(base.forest().trees().size() + 1.0));
    pending = current.copy();
    safe = pending;
    considered = new Candidate(base.linear(), 0, 0, 0);
  }

  /**
   * Judges the example, and then learns from it.
   *
   * @param scoredBy the layer of the version that scored it
   * @param live the layer to compare with
   * @return weights to consider releasing, when it is time
   */
  public Optional<Candidate> learn(Score example, LinearLayer scoredBy, LinearLayer live) {
    double[] slots =
        example.features != null && row.tryToRead(example.features) ? row.slots() : null;
    coordinates.set(example.leaves, slots);
    double margin = margin(base.linear(), example, scoredBy, slots);
    for (int i = 0; i < coordinates.count; i++) {
      margin += current.change(coordinates.active[i]) * coordinates.values[i];
    }
    boolean positive = example.label == 1;
    current.examples++;
    current.ownLoss += example.weight * Logistic.loss(margin, positive);
    current.liveLoss +=
        example.weight * Logistic.loss(margin(live, example, scoredBy, slots), positive);
    // However heavy an example, it moves no weight further than a few light ones would.
    double error =
        Math.max(
            -10, Math.min(10, example.weight * (Logistic.probability(margin) - example.label)));
    for (int i = 0; i < coordinates.count; i++) {
      current.learn(coordinates.active[i], error * coordinates.values[i]);
    }
    positives += example.label;
    double rarer = Math.max(LEAST_RATE, Math.min(usualRate, 1 - usualRate));
    boolean full =
        Double.isNaN(usualRate)
            ? Math.min(positives, inBlock - positives) >= POSITIVES_IN_A_BLOCK
            : (inBlock + 1) * rarer >= POSITIVES_IN_A_BLOCK;
    return ++inBlock >= SHORTEST_BLOCK && full ? endBlock() : Optional.empty();
  }

  /** Whether the example has a label, and leaves of these trees. */
  public boolean fits(Score example) {
    return example.label != Score.NO_LABEL && base.forest().has(example.leaves);
  }

  /** What is wrong with the labels, while something is. */
  public Optional<String> alarm() {
    return alarmed
        ? Optional.of(
            String.format(
                Locale.ROOT,
                "the label rate has %s from %.3g%% to %.3g%%",
                blockRate < usualRate ? "collapsed" : "jumped",
                100 * usualRate,
                100 * blockRate))
        : Optional.empty();
  }

  /** With all that has been learnt, safe or not. */
  LinearLayer layer() {
    return coordinates.changed(current);
  }

  public void write(AvroOutput out) {
    Stream.of(current, pending, safe).forEach(each -> each.write(out));
    out.writeLong(considered.examples())
        .writeDouble(considered.ownLoss())
        .writeDouble(considered.liveLoss());
    out.writeDouble(usualRate)
        .writeDouble(blockRate)
        .writeLong(inBlock)
        .writeLong(positives)
        .writeBoolean(alarmed);
  }

  /** Takes what {@link #write} wrote for the same model. */
  public void read(AvroInput in) {
    current = Ftrl.read(in);
    pending = Ftrl.read(in);
    safe = Ftrl.read(in);
    considered = new Candidate(base.linear(), in.readLong(), in.readDouble(), in.readDouble());
    usualRate = in.readDouble();
    blockRate = in.readDouble();
    inBlock = in.readLong();
    positives = in.readLong();
    alarmed = in.readBoolean();
  }

  /** Without the features, what they added to the example's own margin stands in for the terms. */
  private double margin(
      LinearLayer layer, Score example, LinearLayer scoredBy, double @Nullable [] slots) {
    double sum = coordinates.leafSum(layer, example.leaves);
    if (slots == null) {
      return sum + example.margin - coordinates.leafSum(scoredBy, example.leaves);
    }
    return Term.addAll(layer.terms(), sum, slots);
  }

  private Optional<Candidate> endBlock() {
    blockRate = (double) positives / inBlock;
    usualRate = Double.isNaN(usualRate) ? blockRate : usualRate;
    inBlock = 0;
    positives = 0;
    // As odds, so that a rate near 1 can jump too.
    double factor = blockRate / (1 - blockRate) / (usualRate / (1 - usualRate));
    boolean wasAlarmed = alarmed;
    alarmed = !(factor < settings.rateChange() && factor > 1 / settings.rateChange());
    // The first block after an alarm may have begun before the feed came back.
    if (alarmed || wasAlarmed) {
      pending = safe;
      current = safe.copy();
      return Optional.empty();
    }
    usualRate += FOLLOWING * (blockRate - usualRate);
    safe = pending;
    pending = current.copy();
    if (safe.examples - considered.examples() < settings.every()) {
      return Optional.empty();
    }
    var candidate =
        new Candidate(
            coordinates.changed(safe),
            safe.examples,
            safe.ownLoss - considered.ownLoss(),
            safe.liveLoss - considered.liveLoss());
    considered = new Candidate(base.linear(), safe.examples, safe.ownLoss, safe.liveLoss);
    return Optional.of(candidate);
  }
}
