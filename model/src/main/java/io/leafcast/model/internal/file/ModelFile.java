package io.leafcast.model.internal.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.LeafcastException;
import io.leafcast.internal.files.AtomicFile;
import io.leafcast.model.internal.definition.ModelChecks;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.migration.OlderModelRecord;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import io.leafcast.schemas.internal.avro.BundledSchemas;
import io.leafcast.schemas.internal.bytes.MalformedException;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;

/**
 * The model file: an Avro container with one deflated record, which any Avro tool can read. Its
 * header adds the format version, the record's size and a checksum. It holds no time and no random
 * marker, so the same model is the same bytes.
 */
public final class ModelFile {
  /** The format that is written. Every earlier one is still read. */
  public static final int FORMAT = 10;

  /** The largest file, and the largest record once inflated. */
  public static final int MAX_BYTES = 512 << 20;

  private static final byte[] MAGIC = {'O', 'b', 'j', 1};
  private static final byte[] SYNC = "leafcast.model.1".getBytes(UTF_8);
  private static final String SCHEMA_KEY = "avro.schema";
  private static final String CODEC_KEY = "avro.codec";
  private static final String FORMAT_KEY = "leafcast.format";
  private static final String SIZE_KEY = "leafcast.size";
  private static final String CHECKSUM_KEY = "leafcast.sha256";
  private static final String CODEC = "deflate";

  /** Loading needs about this many bytes of heap for each byte of the record. */
  private static final int HEAP_PER_BYTE = 4;

  private ModelFile() {}

  public static byte[] write(ModelDefinition model) {
    byte[] record = ModelCodec.encode(model);
    requireSize(record.length, "the model");
    String schema = BundledSchemas.text("model");
    var header = new LinkedHashMap<String, String>();
    header.put(FORMAT_KEY, Integer.toString(FORMAT));
    header.put(SIZE_KEY, Integer.toString(record.length));
    header.put(CHECKSUM_KEY, checksum(schema, record));
    header.put(CODEC_KEY, CODEC);
    header.put(SCHEMA_KEY, schema);
    var out = new AvroOutput();
    out.writeFixed(MAGIC).writeMap(header, out::writeString).writeFixed(SYNC);
    return out.writeLong(1).writeBytes(deflate(record)).writeFixed(SYNC).toByteArray();
  }

  public static ModelDefinition read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      return read(in, Files.size(file), file.toString());
    } catch (IOException failure) {
      throw new LeafcastException(
          "cannot read the model " + file + ": " + AtomicFile.reason(failure), failure);
    }
  }

  /** Reads a stream to its end. {@code size} is its length where that is known, and else 0. */
  public static ModelDefinition read(InputStream stream, long size, String where)
      throws IOException {
    var in = new BufferedInputStream(stream);
    in.mark(MAGIC.length);
    requireMagic(in.readNBytes(MAGIC.length), where);
    in.reset();
    requireRoom(size, where);
    long room = Math.min(MAX_BYTES, Runtime.getRuntime().maxMemory() / HEAP_PER_BYTE);
    byte[] bytes = in.readNBytes((int) room + 1);
    requireRoom(bytes.length, where);
    return read(bytes, where);
  }

  /** Reads and checks a model. {@code where} names it in messages. */
  public static ModelDefinition read(byte[] bytes, String where) {
    requireMagic(bytes, where);
    try {
      var in = new AvroInput(bytes, MAGIC.length);
      Map<String, String> header = in.readMap(AvroInput::readString);
      if (!header.containsKey(FORMAT_KEY) && !header.containsKey(CHECKSUM_KEY)) {
        throw new LeafcastException(where + " is an Avro file, but not a Leafcast model");
      }
      int format = number(header, FORMAT_KEY);
      if (format > FORMAT) {
        throw new LeafcastException(
            "%s is in model format %d, and this Leafcast reads formats up to %d; upgrade Leafcast"
                .formatted(where, format, FORMAT));
      }
      int size = number(header, SIZE_KEY);
      requireRoom(size, where);
      return ModelCodec.decode(OlderModelRecord.toFormat10(readRecord(in, header, size), format));
    } catch (MalformedException damage) {
      throw new LeafcastException(
          where + " is damaged: " + damage.getMessage() + "; copy it again, or train it again",
          damage);
    }
  }

  private static byte[] readRecord(AvroInput in, Map<String, String> header, int size) {
    ModelChecks.require(CODEC.equals(header.get(CODEC_KEY)), "its codec is not " + CODEC);
    byte[] sync = in.readFixed(SYNC.length);
    ModelChecks.require(in.readLong() == 1, "it does not hold one record");
    byte[] deflated = in.readBytes();
    ModelChecks.require(Arrays.equals(sync, in.readFixed(SYNC.length)), "its end marker is wrong");
    in.expectEnd();
    byte[] record = inflate(deflated, size);
    ModelChecks.require(
        checksum(header.getOrDefault(SCHEMA_KEY, ""), record).equals(header.get(CHECKSUM_KEY)),
        "its checksum does not match");
    return record;
  }

  private static int number(Map<String, String> header, String key) {
    String text = header.getOrDefault(key, "");
    ModelChecks.require(text.matches("[1-9][0-9]{0,17}"), "its header has no valid " + key);
    return (int) Math.min(Long.parseLong(text), Integer.MAX_VALUE);
  }

  private static void requireMagic(byte[] bytes, String where) {
    if (!Arrays.equals(Arrays.copyOf(bytes, MAGIC.length), MAGIC)) {
      throw new LeafcastException(
          where
              + (bytes.length == 0 ? " is empty" : " is not a Leafcast model")
              + "; give the file that leafcast train --out wrote, or convert another library's with"
              + " leafcast import");
    }
  }

  private static void requireSize(long size, String where) {
    if (size > MAX_BYTES) {
      throw new LeafcastException(
          "%s is larger than the limit of %d MiB; train fewer or shallower trees"
              .formatted(where, MAX_BYTES >> 20));
    }
  }

  /** Refuses a model of this many bytes where it is past the limit or would fill the heap. */
  public static void requireRoom(long size, String where) {
    requireSize(size, where);
    if (size * HEAP_PER_BYTE > Runtime.getRuntime().maxMemory()) {
      throw new LeafcastException(
          "%s needs a larger heap; give it one, as in LEAFCAST_JAVA_OPTS=-Xmx%dm"
              .formatted(where, (2 * size * HEAP_PER_BYTE) >> 20));
    }
  }

  private static byte[] deflate(byte[] record) {
    var deflated = new ByteArrayOutputStream();
    var deflater = new Deflater(Deflater.DEFAULT_COMPRESSION, true);
    try (var out = new DeflaterOutputStream(deflated, deflater)) {
      out.write(record);
    } catch (IOException impossibleInMemory) {
      throw new UncheckedIOException(impossibleInMemory);
    } finally {
      deflater.end();
    }
    return deflated.toByteArray();
  }

  private static byte[] inflate(byte[] deflated, int size) {
    var inflater = new Inflater(true);
    try (var in = new InflaterInputStream(new ByteArrayInputStream(deflated), inflater, 1 << 16)) {
      var record = new byte[size];
      ModelChecks.require(
          in.readNBytes(record, 0, size) == size && in.read() < 0,
          "its record is not of the size that its header gives");
      return record;
    } catch (IOException broken) {
      throw new MalformedException("its record does not inflate");
    } finally {
      inflater.end();
    }
  }

  private static String checksum(String schema, byte[] record) {
    try {
      MessageDigest sha = MessageDigest.getInstance("SHA-256");
      sha.update(schema.getBytes(UTF_8));
      return HexFormat.of().formatHex(sha.digest(record));
    } catch (NoSuchAlgorithmException everyJvmHasIt) {
      throw new IllegalStateException(everyJvmHasIt);
    }
  }
}
