package io.leafcast.schemas.internal.avro;

import io.leafcast.schemas.internal.event.FlatFields;
import io.leafcast.schemas.internal.score.Flag;
import io.leafcast.schemas.internal.score.Score;
import org.jspecify.annotations.Nullable;

/** Reads what an {@link AvroScoreWriter} wrote, after its prefix. */
public final class AvroScoreReader {
  private AvroScoreReader() {}

  /** Reads the next score, and throws {@link MalformedException} on other bytes. */
  public static Score read(AvroInput in) {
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
    score.leaves = in.readInts();
    in.readItems(() -> score.flags |= Flag.bitOf(in.readString()));
    score.scoringNanos = in.readLong();
    score.lagMillis = in.readLong();
    score.missing = in.readInt();
    score.unseen = in.readInt();
    score.logLoss = doubleOr(in, 0);
    score.label = in.readChoice(2) == 0 ? Score.NO_LABEL : in.readInt();
    score.weight = doubleOr(in, 1);
    score.features = in.readOptional(AvroScoreReader::features);
    score.oneHot = in.readOptional(AvroInput::readInts);
    score.reasons =
        in.readOptional(
            list -> list.readList(each -> new Score.Reason(each.readString(), each.readDouble())));
    score.reasonsBase = doubleOr(in, 0);
    score.shadow =
        in.readOptional(
            each ->
                new Score.Shadow(
                    each.readInt(),
                    each.readDouble(),
                    each.readDouble(),
                    each.readInt(),
                    each.readInts()));
    return score;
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
