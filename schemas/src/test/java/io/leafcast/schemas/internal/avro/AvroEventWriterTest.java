package io.leafcast.schemas.internal.avro;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.schemas.internal.event.EventField;
import io.leafcast.schemas.internal.event.EventField.Kind;
import java.io.IOException;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.io.DecoderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AvroEventWriterTest {
  @ParameterizedTest
  @ValueSource(strings = {"price", "unit price (€)"})
  void avroItselfReadsARowWhateverItsColumnsAreCalled(String name) throws IOException {
    List<EventField> fields =
        List.of(
            new EventField("n", Kind.LONG),
            new EventField(name, Kind.DOUBLE),
            new EventField("c", Kind.TEXT),
            new EventField("none", Kind.TEXT));
    Schema schema = AvroEventWriter.schema(fields);

    byte[] bytes =
        new AvroEventWriter(fields, new byte[0]).write(new String[] {"7", "0.5", "x", null});

    Object read =
        new GenericDatumReader<>(schema)
            .read(null, DecoderFactory.get().binaryDecoder(bytes, null));
    assertThat(read.toString()).contains(name, "0.5", "x", "7");
    assertThat(new AvroEvent(schema, bytes, 0).fields().values())
        .hasToString("{n=7, " + name + "=0.5, c=x, none=null}");
    assertThat(AvroToJson.of(new AvroEvent(schema, bytes, 0)).get(name).asDouble()).isEqualTo(0.5);
  }

  @Test
  void aColumnThatChangesItsKindKeepsTheSchemaCompatible() {
    Schema first = AvroEventWriter.schema(List.of(new EventField("a", Kind.TEXT)));
    Schema second =
        AvroEventWriter.schema(
            List.of(new EventField("b", Kind.TEXT), new EventField("a", Kind.LONG)));

    assertThat(SchemaCompatibility.checkReaderWriterCompatibility(second, first).getType())
        .isEqualTo(SchemaCompatibility.SchemaCompatibilityType.COMPATIBLE);
  }
}
