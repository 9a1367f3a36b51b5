package io.leafcast.schemas.internal.avro;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.io.DecoderFactory;
import org.junit.jupiter.api.Test;

class JsonToAvroTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  @Test
  void avrosOwnReaderGetsBackWhatWasEncoded() throws IOException {
    Schema schema =
        SchemaBuilder.record("R")
            .fields()
            .requiredString("name")
            .requiredInt("version")
            .optionalDouble("auc")
            .optionalDouble("absent")
            .name("counts")
            .type(SchemaBuilder.array().items().longType())
            .noDefault()
            .name("drift")
            .type(SchemaBuilder.map().values().doubleType())
            .noDefault()
            .endRecord();
    String text =
        "{'name':'é','version':-3,'auc':0.75,'counts':[1,5000000000],'drift':{'a':0.5}}"
            .replace('\'', '"');

    byte[] bytes = JsonToAvro.encode(new byte[] {9}, schema, JSON.readTree(text));

    Object read =
        new GenericDatumReader<>(schema)
            .read(null, DecoderFactory.get().binaryDecoder(bytes, 1, bytes.length - 1, null));
    assertThat(bytes[0]).isEqualTo((byte) 9);
    assertThat(JSON.readTree(read.toString()))
        .isEqualTo(((ObjectNode) JSON.readTree(text)).putNull("absent"));
  }
}
