package io.leafcast.schemas.internal.avro;

import io.leafcast.schemas.internal.bytes.MalformedException;
import io.leafcast.schemas.internal.event.FlatFields;
import io.leafcast.schemas.internal.score.Flag;
import io.leafcast.schemas.internal.score.Score;
import org.jspecify.annotations.Nullable;

/** Reads what an {@link AvroScoreWriter} wrote, after its prefix. */
public final class AvroScoreReader {
  private static final int[] NO_LEAVES = {};

  private AvroScoreReader() {}

  /** Reads the next score, and throws {@link MalformedException} on other bytes. */
  public static Score read(AvroInput in) {
    return read(in, true, 1);
  }

  /** Reads a score of a monitor's state. */
  public static Score readStored(AvroInput in) {
    return read(in, true, AvroScoreWriter.STORED_REASONS);
  }

  /** The same, but it passes over the leaves and the features, which are most of the work. */
  public static Score readWithoutLeavesAndFeatures(AvroInput in) {
    return read(in, false, AvroScoreWriter.STORED_REASONS);
  }

  private static Score read(AvroInput in, boolean whole, int withValues) {
    var score = new Score();
    score.eventId = in.readString();
    score.eventTime = in.readLong();
    score.model = in.readString();
    score.version = in.readInt();
    score.release = in.readInt();
    score.probability = in.readDouble();
    score.margin = in.readDouble();
    score.prediction = in.readInt();
    score.treeProbability = in.readDouble();
    score.leaves = leaves(in, whole);
    in.readItems(() -> score.flags |= Flag.bitOf(in.readString()));
    score.scoringNanos = in.readLong();
    score.lagMillis = in.readLong();
    score.missing = in.readInt();
    score.unseen = in.readInt();
    score.logLoss = doubleOr(in, 0);
    score.label = in.readChoice(2) == 0 ? Score.NO_LABEL : in.readInt();
    score.weight = doubleOr(in, 1);
    if (whole) {
      score.features = in.readOptional(AvroScoreReader::features);
    } else if (in.readChoice(2) == 1) {
      in.readItems(() -> skipFeature(in));
    }
    score.oneHot = in.readOptional(AvroInput::readInts);
    int branch = in.readChoice(withValues + 1);
    score.reasons = branch == 0 ? null : in.readList(each -> reason(each, branch == withValues));
    score.reasonsBase = doubleOr(in, 0);
    score.shadow =
        in.readOptional(
            each ->
                new Score.Shadow(
                    each.readInt(),
                    each.readDouble(),
                    each.readDouble(),
                    each.readInt(),
                    leaves(each, whole)));
    return score;
  }

  private static Score.Reason reason(AvroInput in, boolean hasValue) {
    String column = in.readString();
    double contribution = in.readDouble();
    int kind = hasValue ? in.readChoice(3) : 0;
    return new Score.Reason(
        column,
        kind == 0 ? null : kind == 1 ? (Object) in.readDouble() : in.readString(),
        contribution);
  }

  private static int[] leaves(AvroInput in, boolean areWanted) {
    if (areWanted) {
      return in.readInts();
    }
    in.skipInts();
    return NO_LEAVES;
  }

  private static void skipFeature(AvroInput in) {
    in.skip(in.readLength());
    switch (in.readChoice(5)) {
      case 0 -> {}
      case 1, 2 -> in.readLong();
      case 3 -> in.skip(Double.BYTES);
      default -> in.skip(in.readLength());
    }
  }

  private static double doubleOr(AvroInput in, double otherwise) {
    return in.readChoice(2) == 0 ? otherwise : in.readDouble();
  }

  private static FlatFields features(AvroInput in) {
    var features = new FlatFields();
    in.readItems(() -> features.put(in.readString(), feature(in)));
    return features;
  }

  private static @Nullable Object feature(AvroInput in) {
    return switch (in.readChoice(5)) {
      case 0 -> null;
      case 1 -> in.readBoolean();
      case 2 -> in.readLong();
      case 3 -> in.readDouble();
      default -> in.readString();
    };
  }
}
