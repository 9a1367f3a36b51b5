package io.leafcast.learner.internal.ftrl;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.LeafcastException;
import io.leafcast.internal.files.AtomicFile;
import io.leafcast.learner.internal.migration.EarlierLearnerState;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import io.leafcast.schemas.internal.bytes.MalformedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The learner's state, with the offsets of the examples that it has read. One file holds both, so
 * that a crash cannot leave them out of step.
 *
 * @param topicId distinguishes the examples topic from an earlier one of the same name
 * @param release the latest manual release that the learner has seen
 * @param version the version whose weights learning started from
 * @param trainerState what {@link OnlineTrainer#write} wrote
 * @param lastRelease a learnt release after this one is another learner's
 */
public record Checkpoint(
    String topicId,
    Map<Integer, Long> offsets,
    int release,
    int version,
    byte[] trainerState,
    int lastRelease) {
  private static final byte[] MAGIC = "LEAFL".getBytes(UTF_8);
  private static final int FORMAT = 3;

  public void save(Path file) {
    var body = new AvroOutput().writeString(topicId);
    body.writeList(
        List.copyOf(new TreeMap<>(offsets).entrySet()),
        offset -> body.writeLong(offset.getKey()).writeLong(offset.getValue()));
    byte[] bytes =
        body.writeLong(release)
            .writeLong(version)
            .writeBytes(trainerState)
            .writeLong(lastRelease)
            .toByteArray();
    AtomicFile.write(
        file,
        new AvroOutput()
            .writeFixed(MAGIC)
            .writeLong(FORMAT)
            .writeLong(Hashes.of(bytes))
            .writeBytes(bytes)
            .toByteArray());
  }

  public static Optional<Checkpoint> load(Path file) {
    if (!Files.exists(file)) {
      return Optional.empty();
    }
    try {
      var in = new AvroInput(Files.readAllBytes(file));
      int format = Arrays.equals(in.readFixed(MAGIC.length), MAGIC) ? in.readInt() : 0;
      if (format > FORMAT) {
        throw new LeafcastException(
            file
                + " is in format "
                + format
                + ", and this Leafcast reads formats up to "
                + FORMAT
                + "; upgrade Leafcast");
      }
      long checksum = in.readLong();
      byte[] bytes = in.readBytes();
      if (format < 1 || Hashes.of(bytes) != checksum) {
        throw new MalformedException("its checksum does not match");
      }
      var body =
          new AvroInput(format < FORMAT ? EarlierLearnerState.converted(bytes, format) : bytes);
      String topicId = body.readString();
      var offsets = new HashMap<Integer, Long>();
      body.readItems(() -> offsets.put(body.readInt(), body.readLong()));
      return Optional.of(
          new Checkpoint(
              topicId, offsets, body.readInt(), body.readInt(), body.readBytes(), body.readInt()));
    } catch (MalformedException damage) {
      throw new LeafcastException(
          file
              + " is damaged: "
              + damage.getMessage()
              + "; remove it, and start again with --from now",
          damage);
    } catch (IOException failure) {
      throw new LeafcastException(
          "cannot read " + file + ": " + AtomicFile.reason(failure), failure);
    }
  }
}
