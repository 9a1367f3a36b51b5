package io.leafcast.schemas.internal.avro;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.schemas.internal.bytes.Bytes;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.BadEventException.Kind;
import io.leafcast.schemas.internal.event.MapEvent;
import io.leafcast.schemas.internal.event.RecordingSink;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericFixed;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.util.RandomData;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AvroEventTest {
  private static final Schema WIDE =
      record(
          """
          {'name':'i','type':'int'}, {'name':'l','type':['null','long']},
          {'name':'f','type':'float'}, {'name':'d','type':'double'}, {'name':'b','type':'boolean'},
          {'name':'s','type':['string','null','int']}, {'name':'raw','type':'bytes'},
          {'name':'e','type':{'type':'enum','name':'E','symbols':['A','B']}},
          {'name':'x','type':{'type':'fixed','name':'X','size':3}},
          {'name':'m','type':{'type':'map','values':['null','double','string']}},
          {'name':'a','type':{'type':'array','items':{'type':'record','name':'Item','fields':[
            {'name':'v','type':{'type':'array','items':'long'}}]}}},
          {'name':'last','type':'long'}
          """);

  private static Schema record(String fields) {
    String text = "{'type':'record','name':'R','fields':[" + fields + "]}";
    return new Schema.Parser().parse(text.replace('\'', '"'));
  }

  private static byte[] encode(Schema schema, Object datum, boolean blocking) throws IOException {
    var bytes = new ByteArrayOutputStream();
    var factory = new EncoderFactory().configureBlockSize(64);
    BinaryEncoder encoder =
        blocking ? factory.blockingBinaryEncoder(bytes, null) : factory.binaryEncoder(bytes, null);
    new GenericDatumWriter<>(schema).write(datum, encoder);
    encoder.flush();
    return bytes.toByteArray();
  }

  private static AvroEvent event(Schema schema, String avroJson) throws IOException {
    Object datum =
        new GenericDatumReader<>(schema)
            .read(null, DecoderFactory.get().jsonDecoder(schema, avroJson.replace('\'', '"')));
    return new AvroEvent(schema, encode(schema, datum, false), 0);
  }

  @Property(tries = 200, seed = "1")
  void readsAndSkipsWhatAvroItselfWrote(@ForAll long seed, @ForAll boolean blocking)
      throws IOException {
    var datum = (GenericRecord) new RandomData(WIDE, 1, seed).iterator().next();
    var event = new AvroEvent(WIDE, encode(WIDE, datum, blocking), 0);

    assertThat(event.fields().values())
        .isEqualTo(new MapEvent((Map<?, ?>) plain(datum)).fields().values());
    assertThat(RecordingSink.read(event, "last"))
        .isEqualTo(Map.of("last", "long " + datum.get("last")));
  }

  @Property(tries = 3000, seed = "2")
  void damagedBytesAreReadOrRefusedAndNothingElse(@ForAll long seed) throws IOException {
    var random = new SplittableRandom(seed);
    byte[] bytes = encode(WIDE, new RandomData(WIDE, 1, seed % 8).iterator().next(), false);
    for (int hits = 1 + random.nextInt(3); hits > 0; hits--) {
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(256);
    }
    try {
      assertThat(new AvroEvent(WIDE, bytes, 0).fields().values()).containsKey("last");
    } catch (BadEventException refused) {
      assertThat(refused.kind()).isEqualTo(Kind.MALFORMED);
    }
  }

  @Test
  void aSchemaThatAddsReordersAndRenamesFieldsGivesTheSameValues() throws IOException {
    Schema first = record("{'name':'a','type':'int'},{'name':'b','type':'string'}");
    Schema second =
        record(
            "{'name':'c','type':'string','aliases':['b']},{'name':'new','type':'double'},"
                + "{'name':'a','type':['null','long']}");

    assertThat(RecordingSink.read(event(second, "{'c':'x','new':1,'a':{'long':3}}"), "a", "b"))
        .isEqualTo(RecordingSink.read(event(first, "{'a':3,'b':'x'}"), "a", "b"))
        .hasSize(2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "'int','logicalType':'date' | 20484 | long 20484 | text 2026-01-31",
        "'int','logicalType':'time-millis' | 3600000 | long 3600000 | text 01:00:00",
        "'long','logicalType':'timestamp-micros' | 1500 | long 1500 | text"
            + " 1970-01-01T00:00:00.001500Z",
        "'long','logicalType':'local-timestamp-millis' | 0 | long 0 | text 1970-01-01T00:00:00",
        "'bytes','logicalType':'decimal','precision':5,'scale':2 | '\\u00ff\\u0006' | decimal -2.50"
            + " | decimal -2.50",
        "'fixed','name':'U','size':16,'logicalType':'uuid' | '0123456789abcdef' | text"
            + " 30313233-3435-3637-3839-616263646566 | text 30313233-3435-3637-3839-616263646566",
        "'float' | 0.1 | double 0.10000000149011612 | decimal 0.1",
        "'bytes' | '\\u00ff\\u0000' | text 0xff00 | text 0xff00"
      })
  void aLogicalTypeSuitsTheColumn(String type, String value, String number, String category)
      throws IOException {
    String field = "{'name':'%s','type':{'type':" + type + "}}";

    assertThat(RecordingSink.read(event(record(field.formatted("n")), "{'n':" + value + "}"), "n"))
        .containsEntry("n", number);
    assertThat(
            RecordingSink.read(
                event(record(field.formatted("category")), "{'category':" + value + "}"),
                "category"))
        .containsEntry("category", category);
  }

  @Test
  void refusesARecursiveRecordNestedPastTheLimit() {
    Schema list = record("{'name':'next','type':['null','R']}");
    var bytes = new byte[500_000];
    Arrays.fill(bytes, 0, bytes.length - 1, (byte) 2);

    assertThatThrownBy(() -> RecordingSink.read(new AvroEvent(list, bytes, 0), "a"))
        .hasMessageContaining("nested more than 100 deep");
  }

  @Test
  void refusesAnEndlessArrayOfNulls() {
    Schema nulls = record("{'name':'a','type':{'type':'array','items':'null'}}");
    byte[] bytes = new AvroOutput().writeLong(Long.MAX_VALUE).writeLong(0).toByteArray();

    assertThatThrownBy(() -> RecordingSink.read(new AvroEvent(nulls, bytes, 0), "b"))
        .hasMessageContaining("far more values than it has bytes");
  }

  private static Object plain(Object datum) {
    var fields = new HashMap<String, Object>();
    if (datum instanceof GenericRecord record) {
      record.getSchema().getFields().forEach(f -> fields.put(f.name(), plain(record.get(f.pos()))));
      return fields;
    } else if (datum instanceof Map<?, ?> map) {
      map.forEach((key, value) -> fields.put(key.toString(), plain(value)));
      return fields;
    } else if (datum instanceof List<?> items) {
      return items.stream().map(AvroEventTest::plain).toList();
    } else if (datum instanceof ByteBuffer bytes) {
      return Bytes.text(Arrays.copyOf(bytes.array(), bytes.limit()));
    }
    return datum instanceof GenericFixed fixed ? Bytes.text(fixed.bytes()) : datum;
  }
}
