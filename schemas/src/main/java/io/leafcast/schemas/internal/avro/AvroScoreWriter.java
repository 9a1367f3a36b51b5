package io.leafcast.schemas.internal.avro;

import io.leafcast.schemas.internal.event.FlatFields;
import io.leafcast.schemas.internal.score.Flag;
import io.leafcast.schemas.internal.score.Score;
import io.leafcast.schemas.internal.score.ScoreWriter;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.jspecify.annotations.Nullable;

/** Writes a score as the record of {@code score.avsc}, after a prefix that names that schema. */
public final class AvroScoreWriter implements ScoreWriter {
  private static final byte[] SINGLE_OBJECT = {(byte) 0xc3, 1};

  /**
   * In a monitor's state, the branch of the reasons that have values. Those of the branch before it
   * have none.
   */
  static final int STORED_REASONS = 2;

  private final byte[] prefix;
  private final int reasonsBranch;
  private final AvroOutput out = new AvroOutput();

  /** The prefix is a registry's schema id, {@link #singleObjectPrefix}, or empty. */
  public AvroScoreWriter(byte[] prefix) {
    this(prefix, 1);
  }

  private AvroScoreWriter(byte[] prefix, int reasonsBranch) {
    this.prefix = prefix;
    this.reasonsBranch = reasonsBranch;
  }

  /** Writes what {@link AvroScoreReader#readStored} reads, where no schema goes with the bytes. */
  public static AvroScoreWriter forState() {
    return new AvroScoreWriter(new byte[0], STORED_REASONS);
  }

  public static Schema schema() {
    return BundledSchemas.load("score");
  }

  public static byte[] singleObjectPrefix() {
    return singleObjectPrefix(schema());
  }

  /** Avro's own framing: a marker and the schema's fingerprint. */
  public static byte[] singleObjectPrefix(Schema schema) {
    return ByteBuffer.allocate(SINGLE_OBJECT.length + Long.BYTES)
        .order(ByteOrder.LITTLE_ENDIAN)
        .put(SINGLE_OBJECT)
        .putLong(SchemaNormalization.parsingFingerprint64(schema))
        .array();
  }

  public static boolean isSingleObject(byte[] bytes) {
    return bytes.length > 1 && bytes[0] == SINGLE_OBJECT[0] && bytes[1] == SINGLE_OBJECT[1];
  }

  @Override
  public byte[] write(Score score) {
    out.reset();
    out.writeFixed(prefix).writeString(score.eventId).writeLong(score.eventTime);
    out.writeString(score.model).writeLong(score.version).writeLong(score.release);
    out.writeDouble(score.probability).writeDouble(score.margin).writeLong(score.prediction);
    out.writeDouble(score.treeProbability).writeInts(score.leaves);
    out.writeList(Flag.codes(score.flags), out::writeString);
    out.writeLong(score.scoringNanos).writeLong(score.lagMillis);
    out.writeLong(score.missing).writeLong(score.unseen);
    if (score.label == Score.NO_LABEL) {
      out.writeLong(0).writeLong(0).writeLong(0);
    } else {
      out.writeLong(1).writeDouble(score.logLoss);
      out.writeLong(1).writeLong(score.label);
      out.writeLong(1).writeDouble(score.weight);
    }
    out.writeOptional(score.features, this::features).writeOptional(score.oneHot, out::writeInts);
    if (score.reasons == null) {
      out.writeLong(0).writeLong(0);
    } else {
      out.writeLong(reasonsBranch).writeList(score.reasons, this::reason);
      out.writeLong(1).writeDouble(score.reasonsBase);
    }
    return out.writeOptional(score.shadow, this::shadow).toByteArray();
  }

  private void reason(Score.Reason reason) {
    out.writeString(reason.column()).writeDouble(reason.contribution());
    if (reason.value() instanceof Double number) {
      out.writeLong(1).writeDouble(number);
    } else if (reason.value() instanceof String text) {
      out.writeLong(2).writeString(text);
    } else {
      out.writeLong(0);
    }
  }

  private void shadow(Score.Shadow shadow) {
    out.writeLong(shadow.version())
        .writeDouble(shadow.probability())
        .writeDouble(shadow.margin())
        .writeLong(shadow.prediction())
        .writeInts(shadow.leaves());
  }

  private void features(FlatFields features) {
    out.writeList(
        new ArrayList<>(features.values().entrySet()),
        field -> {
          out.writeString(field.getKey());
          feature(field.getValue());
        });
  }

  private void feature(@Nullable Object value) {
    if (value == null) {
      out.writeLong(0);
    } else if (value instanceof Boolean truth) {
      out.writeLong(1).writeBoolean(truth);
    } else if (value instanceof Long whole) {
      out.writeLong(2).writeLong(whole);
    } else if (value instanceof Double number) {
      out.writeLong(3).writeDouble(number);
    } else {
      out.writeLong(4).writeString(value.toString());
    }
  }
}
