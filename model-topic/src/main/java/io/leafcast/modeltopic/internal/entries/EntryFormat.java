package io.leafcast.modeltopic.internal.entries;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.modeltopic.internal.entries.Entry.Chunk;
import io.leafcast.modeltopic.internal.entries.Entry.Prune;
import io.leafcast.modeltopic.internal.entries.Entry.Release;
import io.leafcast.modeltopic.internal.entries.Entry.Version;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import io.leafcast.schemas.internal.bytes.MalformedException;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;

/** Encodes and decodes entries as the keys and values of Kafka records. */
public final class EntryFormat {
  /**
   * The newest format, which added settings and requests to prepare. The other kinds are the same
   * in format 1 and bear that number, so that an earlier scorer misses no release.
   */
  public static final int FORMAT = 2;

  private static final byte[] MAGIC = "LEAF".getBytes(UTF_8);

  private EntryFormat() {}

  /**
   * Returns a unique key, so that compaction removes no record. Even two attempts to claim the same
   * number get different keys.
   */
  public static byte[] newKey(Entry entry) {
    if (entry instanceof Chunk chunk) {
      return ("chunk/" + chunk.upload() + "/" + chunk.index()).getBytes(UTF_8);
    }
    String kind = entry.getClass().getSimpleName().toLowerCase(Locale.ROOT) + "/";
    return (kind + UUID.randomUUID()).getBytes(UTF_8);
  }

  static Optional<String> uploadOfFirstChunk(byte[] key) {
    String[] parts = new String(key, UTF_8).split("/", -1);
    return parts.length == 3 && parts[0].equals("chunk") && parts[2].equals("0")
        ? Optional.of(parts[1])
        : Optional.empty();
  }

  public static byte[] write(Entry entry) {
    boolean isNewKind = entry instanceof Entry.Settings || entry instanceof Entry.Prepare;
    AvroOutput out = new AvroOutput().writeFixed(MAGIC).writeLong(isNewKind ? FORMAT : 1);
    if (entry instanceof Chunk chunk) {
      out.writeLong(0)
          .writeString(chunk.upload())
          .writeLong(chunk.index())
          .writeBytes(chunk.data());
    } else if (entry instanceof Version version) {
      out.writeLong(1)
          .writeLong(version.number())
          .writeString(version.upload())
          .writeLong(version.size());
      out.writeString(version.sha256()).writeLong(version.parent()).writeString(version.author());
    } else if (entry instanceof Release release) {
      out.writeLong(2)
          .writeLong(release.buildsOn())
          .writeString(release.action())
          .writeLong(release.live());
      out.writeLong(release.canary())
          .writeDouble(release.canaryPercent())
          .writeLong(release.shadow());
      out.writeLong(release.revokes())
          .writeLong(release.leadMillis())
          .writeString(release.author());
    } else if (entry instanceof Entry.Pause pause) {
      out.writeLong(4).writeBoolean(pause.paused()).writeString(pause.author());
    } else if (entry instanceof Entry.Settings settings) {
      out.writeLong(5)
          .writeLong(settings.buildsOn())
          .writeMap(settings.values(), out::writeString)
          .writeString(settings.author());
    } else if (entry instanceof Entry.Prepare prepare) {
      out.writeLong(6).writeLong(prepare.version()).writeString(prepare.author());
    } else {
      var prune = (Prune) entry;
      out.writeLong(3).writeLong(prune.version()).writeString(prune.author());
    }
    return out.toByteArray();
  }

  /** Decodes an entry, or returns empty if the bytes are not one. */
  static Optional<Entry> read(byte[] value) {
    var in = new AvroInput(value);
    try {
      int format = Arrays.equals(in.readFixed(MAGIC.length), MAGIC) ? in.readInt() : 0;
      if (format < 1 || format > FORMAT) {
        return format > FORMAT ? Optional.of(new Entry.Newer(format)) : Optional.empty();
      }
      Entry entry = body(in);
      in.expectEnd();
      return Optional.of(entry);
    } catch (MalformedException garbage) {
      return Optional.empty();
    }
  }

  private static Entry body(AvroInput in) {
    return switch (in.readChoice(7)) {
      case 0 -> new Chunk(in.readString(), in.readInt(), in.readBytes());
      case 1 ->
          new Version(
              in.readInt(),
              in.readString(),
              in.readInt(),
              in.readString(),
              in.readInt(),
              in.readString());
      case 2 ->
          new Release(
              in.readInt(),
              in.readString(),
              in.readInt(),
              in.readInt(),
              in.readDouble(),
              in.readInt(),
              in.readInt(),
              in.readLong(),
              in.readString());
      case 3 -> new Prune(in.readInt(), in.readString());
      case 4 -> new Entry.Pause(in.readBoolean(), in.readString());
      case 5 ->
          new Entry.Settings(in.readInt(), in.readMap(AvroInput::readString), in.readString());
      default -> new Entry.Prepare(in.readInt(), in.readString());
    };
  }
}
