package io.leafcast.monitor.internal.state;

import io.leafcast.model.internal.math.Hashes;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import io.leafcast.schemas.internal.avro.AvroScoreReader;
import io.leafcast.schemas.internal.avro.AvroScoreWriter;
import io.leafcast.schemas.internal.score.Score;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * Packs scores into one message. A row is the hash group of the score's key, and then the score in
 * Avro, which takes a byte for most leaves.
 */
public final class PackedScores {
  /** The count of hash groups. A verdict takes its variance from the differences between them. */
  public static final int GROUPS = 64;

  private final AvroOutput rows = new AvroOutput();
  private final boolean haveLabels;
  private long latest;

  /** A score, with the group of its record's key. */
  public record Row(Score score, int keyGroup) {}

  public PackedScores(boolean haveLabels) {
    this.haveLabels = haveLabels;
  }

  public static int groupOf(byte[] key) {
    return (int) Long.remainderUnsigned(Hashes.mix(~Hashes.of(key)), GROUPS);
  }

  public static List<Row> read(Message.Scores scores) {
    return read(scores, AvroScoreReader::readStored);
  }

  /** Reads what is enough to measure the scores, though not to write their examples. */
  public static List<Row> readToMeasure(Message.Scores scores) {
    return read(scores, AvroScoreReader::readWithoutLeavesAndFeatures);
  }

  /** Keeps the scores that pass a test, which gets what is enough to measure them. */
  public static Message.Scores filter(Message.Scores scores, Predicate<Score> test) {
    var kept = new ByteArrayOutputStream(scores.rows().length);
    for (var in = new AvroInput(scores.rows()); in.remaining() > 0; ) {
      int start = in.position();
      in.readInt();
      if (test.test(AvroScoreReader.readWithoutLeavesAndFeatures(in))) {
        kept.write(scores.rows(), start, in.position() - start);
      }
    }
    return new Message.Scores(
        scores.latest(), scores.haveLabels(), scores.heldFrom(), kept.toByteArray());
  }

  private static List<Row> read(Message.Scores scores, Function<AvroInput, Score> reader) {
    var all = new ArrayList<Row>();
    for (var in = new AvroInput(scores.rows()); in.remaining() > 0; ) {
      int group = in.readInt();
      all.add(new Row(reader.apply(in), group));
    }
    return all;
  }

  /** {@code avro} is what {@link AvroScoreWriter#forState} made of the score. */
  public PackedScores add(long eventTime, int keyGroup, byte[] avro) {
    latest = Math.max(latest, eventTime);
    rows.writeLong(keyGroup).writeFixed(avro);
    return this;
  }

  public int bytes() {
    return rows.size();
  }

  public Message.Scores message() {
    return new Message.Scores(latest, haveLabels, 0, rows.toByteArray());
  }
}
