package io.leafcast.data.internal.avro;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.data.internal.file.Codecs;
import io.leafcast.data.internal.file.DataFile;
import io.leafcast.data.internal.records.RecordSource;
import io.leafcast.data.internal.records.RecordTable;
import io.leafcast.data.internal.table.Table;
import io.leafcast.schemas.internal.avro.AvroEvent;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.event.FieldSelector;
import io.leafcast.schemas.internal.event.FieldSink;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.zip.CRC32;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;

/** The records of an Avro container, decoded by the code that decodes Avro events. */
public final class AvroRecords implements RecordSource {
  private static final int MAGIC = 4;
  private static final int SYNC = 16;

  private final String name;
  private final InputStream in;
  private final BinaryDecoder framing;
  private final Schema schema;
  private final String codec;
  private final byte[] sync;
  private AvroInput block = new AvroInput(new byte[0]);
  private long leftInBlock;
  private long number;

  private AvroRecords(DataFile file, InputStream in) throws IOException {
    name = file.name();
    this.in = in;
    framing = DecoderFactory.get().directBinaryDecoder(in, null);
    in.skipNBytes(MAGIC);
    var header = new HashMap<String, String>();
    for (long count = framing.readMapStart(); count > 0; count = framing.mapNext()) {
      for (long i = 0; i < count; i++) {
        header.put(new String(bytes(), UTF_8), new String(bytes(), UTF_8));
      }
    }
    if (header.containsKey("leafcast.format")) {
      throw new WrongCallException(
          name
              + " is a model, not data; a command that takes a model has it first, and the others"
              + " take only data");
    }
    schema =
        new Schema.Parser(NameValidator.NO_VALIDATION)
            .setValidateDefaults(false)
            .parse(header.getOrDefault("avro.schema", ""));
    codec = header.getOrDefault("avro.codec", "null");
    sync = in.readNBytes(SYNC);
  }

  public static Table table(DataFile file) {
    return RecordTable.open(
        file.name(),
        "Avro",
        () -> {
          InputStream in = file.stream();
          try {
            return new AvroRecords(file, in);
          } catch (IOException | RuntimeException damage) {
            in.close();
            if (damage instanceof LeafcastException ours) {
              throw ours;
            }
            throw new IOException("its Avro header is damaged; copy it again", damage);
          }
        });
  }

  @Override
  public boolean next(FieldSelector selector, FieldSink sink) throws IOException {
    while (leftInBlock <= 0) {
      block.expectEnd();
      in.mark(1);
      if (in.read() < 0) {
        return false;
      }
      in.reset();
      readBlock();
    }
    leftInBlock--;
    number++;
    AvroEvent.readNext(schema, block, selector, sink);
    return true;
  }

  @Override
  public String where() {
    return name + " record " + number;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }

  private void readBlock() throws IOException {
    leftInBlock = framing.readLong();
    byte[] packed = bytes();
    if (!Arrays.equals(in.readNBytes(SYNC), sync)) {
      throw new EOFException();
    }
    // A block in Snappy ends with a checksum of its unpacked bytes.
    int end = Math.max(0, packed.length - (codec.equals("snappy") ? Integer.BYTES : 0));
    byte[] bytes = Codecs.unpack(codec, Arrays.copyOf(packed, end), 0);
    if (leftInBlock > bytes.length
        || (end < packed.length && ByteBuffer.wrap(packed).getInt(end) != checksum(bytes))) {
      throw new EOFException();
    }
    block = new AvroInput(bytes);
  }

  private byte[] bytes() throws IOException {
    int length = Codecs.checked(framing.readLong());
    byte[] bytes = in.readNBytes(length);
    if (bytes.length < length) {
      throw new EOFException();
    }
    return bytes;
  }

  private static int checksum(byte[] bytes) {
    var checksum = new CRC32();
    checksum.update(bytes);
    return (int) checksum.getValue();
  }
}
