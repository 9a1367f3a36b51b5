package io.leafcast.data.internal.parquet;

import io.leafcast.data.internal.file.Codecs;
import io.leafcast.data.internal.file.DataFile;
import io.leafcast.data.internal.records.RecordSource;
import io.leafcast.data.internal.records.RecordTable;
import io.leafcast.data.internal.table.Table;
import io.leafcast.schemas.internal.event.FieldSelector;
import io.leafcast.schemas.internal.event.FieldSink;
import io.leafcast.schemas.internal.event.MapEvent;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/** The rows of a Parquet file, one row group in memory at a time. */
public final class ParquetRecords implements RecordSource {
  private final String name;
  private final ParquetFileReader reader;
  private final MessageType schema;
  private final ParquetDurations durations;
  private @Nullable RecordReader<Group> rows;
  private long leftInGroup;
  private long number;

  public ParquetRecords(String name, Path path) throws IOException {
    this.name = name;
    try {
      reader =
          ParquetFileReader.open(
              new ParquetFile(path),
              ParquetReadOptions.builder()
                  .withCodecFactory(new Unpacking())
                  .withPageChecksumVerification(true)
                  .build());
      durations = new ParquetDurations(reader.getFileMetaData().getKeyValueMetaData());
    } catch (RuntimeException damage) {
      throw damaged(damage);
    }
    schema = reader.getFileMetaData().getSchema();
  }

  public static Table table(DataFile file) {
    try {
      Path path = file.unpacked();
      RecordSource.Opener opener = () -> new ParquetRecords(file.name(), path);
      try (var records = new ParquetRecords(file.name(), path)) {
        List<Type> fields = records.schema.getFields();
        boolean flat =
            fields.stream()
                .allMatch(
                    field -> field.isPrimitive() && !field.isRepetition(Type.Repetition.REPEATED));
        // Spark leaves files of no rows among the others.
        return flat || records.reader.getRecordCount() == 0
            ? RecordTable.of(
                file.name(),
                "Parquet",
                fields.stream()
                    .filter(field -> flat || field.isPrimitive())
                    .map(field -> field.getName())
                    .toList(),
                opener,
                0)
            : RecordTable.open(file.name(), "Parquet", opener);
      }
    } catch (IOException failure) {
      throw DataFile.unreadable(file.name(), failure);
    }
  }

  /** The next row as maps, lists and Java's own values, or null at the end. */
  public @Nullable Map<String, @Nullable Object> read() throws IOException {
    try {
      while (rows == null || leftInGroup == 0) {
        PageReadStore pages = reader.readNextRowGroup();
        if (pages == null) {
          return null;
        }
        leftInGroup = pages.getRowCount();
        rows =
            new ColumnIOFactory()
                .getColumnIO(schema)
                .getRecordReader(pages, new GroupRecordConverter(schema));
      }
      leftInGroup--;
      number++;
      return ParquetValues.record(rows.read());
    } catch (RuntimeException damage) {
      throw damaged(damage);
    }
  }

  @Override
  public boolean next(FieldSelector selector, FieldSink sink) throws IOException {
    Map<String, @Nullable Object> row = read();
    if (row != null) {
      durations.addUnits(row);
      new MapEvent(row).read(selector, sink);
    }
    return row != null;
  }

  @Override
  public String where() {
    return name + " row " + number;
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }

  private static IOException damaged(RuntimeException damage) {
    return damage.getCause() instanceof IOException cause && cause.getMessage() != null
        ? cause
        : new IOException("it is cut short or damaged Parquet; copy it again", damage);
  }

  /** Decompresses pages with {@link Codecs}, because Parquet's own codecs need Hadoop. */
  private static final class Unpacking implements CompressionCodecFactory {
    @Override
    public BytesInputCompressor getCompressor(CompressionCodecName codec) {
      throw new UnsupportedOperationException("files are only read");
    }

    @Override
    public BytesInputDecompressor getDecompressor(CompressionCodecName codec) {
      return new BytesInputDecompressor() {
        @Override
        public BytesInput decompress(BytesInput packed, int size) throws IOException {
          return BytesInput.from(
              Codecs.unpack(codec.name(), packed.toInputStream().readAllBytes(), size));
        }

        @Override
        public void decompress(ByteBuffer packed, int packedSize, ByteBuffer into, int size) {
          throw new UnsupportedOperationException("pages are on the heap");
        }

        @Override
        public void release() {}
      };
    }

    @Override
    public void release() {}
  }
}
