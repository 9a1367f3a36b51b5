package io.leafcast.benchmarks.internal.streams;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.leafcast.benchmarks.internal.harness.BenchmarkRows;
import io.leafcast.kafka.internal.records.WireFormat;
import io.leafcast.schemas.internal.wire.SchemaId;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.EncoderFactory;

/** The dense rows as events: forty numbers and two texts that the model does not read. */
public final class Events {
  static final int SCHEMA_ID = 1;
  static final Schema SCHEMA = schema();
  private static final int DISTINCT = 50_000;

  private Events() {}

  public static List<byte[]> sample(WireFormat.Format format) throws IOException {
    var events = new ArrayList<byte[]>();
    var mapper = new ObjectMapper();
    for (float[] row : BenchmarkRows.dense(4, DISTINCT).cells()) {
      GenericRecord record = new GenericData.Record(SCHEMA);
      record.put("user", "user-" + events.size());
      record.put("page", "/shop/item/" + events.size() % 977);
      IntStream.range(0, row.length)
          .forEach(
              column -> record.put("f" + column, Double.parseDouble(Float.toString(row[column]))));
      events.add(
          format == WireFormat.Format.JSON
              ? mapper.readTree(record.toString()).toString().getBytes(UTF_8)
              : framed(record));
    }
    return events;
  }

  private static byte[] framed(GenericRecord record) throws IOException {
    var bytes = new ByteArrayOutputStream();
    bytes.write(new SchemaId.Serial(SCHEMA_ID).prefix());
    new GenericDatumWriter<GenericRecord>(SCHEMA)
        .write(record, EncoderFactory.get().directBinaryEncoder(bytes, null));
    return bytes.toByteArray();
  }

  private static Schema schema() {
    SchemaBuilder.FieldAssembler<Schema> fields =
        SchemaBuilder.record("Event").fields().requiredString("user").requiredString("page");
    IntStream.range(0, BenchmarkRows.DENSE_WIDTH)
        .forEach(column -> fields.optionalDouble("f" + column));
    return fields.endRecord();
  }
}
