package io.leafcast.data.internal.parquet;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.output.CloseShieldOutputStream;
import org.apache.commons.io.output.CountingOutputStream;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroupFactory;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.io.DelegatingPositionOutputStream;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.io.PositionOutputStream;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;
import org.jspecify.annotations.Nullable;

/** Writes rows of doubles and text as Parquet, with no native code. */
public final class ParquetOutput implements Closeable {
  private final ParquetWriter<Group> writer;
  private final SimpleGroupFactory rows;

  /**
   * {@code columns} says of each name, in order, whether it holds numbers. The stream stays open.
   */
  public ParquetOutput(OutputStream out, Map<String, Boolean> columns) throws IOException {
    var schema =
        new MessageType(
            "row",
            columns.entrySet().stream()
                .<Type>map(
                    column ->
                        (column.getValue()
                                ? Types.optional(PrimitiveTypeName.DOUBLE)
                                : Types.optional(PrimitiveTypeName.BINARY)
                                    .as(LogicalTypeAnnotation.stringType()))
                            .named(column.getKey()))
                .toList());
    rows = new SimpleGroupFactory(schema);
    writer =
        ExampleParquetWriter.builder(fileOf(out))
            .withConf(new PlainParquetConfiguration())
            .withType(schema)
            .withRowGroupSize(32L << 20)
            .build();
  }

  /** Each cell is a Double, a String or null. */
  public void write(List<@Nullable Object> cells) throws IOException {
    Group row = rows.newGroup();
    for (int column = 0; column < cells.size(); column++) {
      if (cells.get(column) instanceof Double number) {
        row.add(column, number);
      } else if (cells.get(column) instanceof String text) {
        row.add(column, text);
      }
    }
    writer.write(row);
  }

  @Override
  public void close() throws IOException {
    writer.close();
  }

  private static OutputFile fileOf(OutputStream out) {
    var counted = new CountingOutputStream(CloseShieldOutputStream.wrap(out));
    return new OutputFile() {
      @Override
      public PositionOutputStream create(long blockSize) {
        return new DelegatingPositionOutputStream(counted) {
          @Override
          public long getPos() {
            return counted.getByteCount();
          }
        };
      }

      @Override
      public PositionOutputStream createOrOverwrite(long blockSize) {
        return create(blockSize);
      }

      @Override
      public boolean supportsBlockSize() {
        return false;
      }

      @Override
      public long defaultBlockSize() {
        return 0;
      }
    };
  }
}
