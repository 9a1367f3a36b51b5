package io.leafcast.schemas.internal.avro;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.schemas.internal.json.JsonScoreWriter;
import io.leafcast.schemas.internal.json.JsonScoreWriterTest;
import io.leafcast.schemas.internal.score.Score;
import java.io.IOException;
import java.util.List;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.message.BinaryMessageDecoder;
import org.junit.jupiter.api.Test;

class AvroScoreWriterTest {
  private final AvroScoreWriter writer = new AvroScoreWriter(AvroScoreWriter.singleObjectPrefix());

  @Test
  void avroItselfReadsWhatTheJsonHolds() throws IOException {
    var avro = new BinaryMessageDecoder<GenericRecord>(GenericData.get(), AvroScoreWriter.schema());
    var json = new ObjectMapper();
    for (Score score : List.of(JsonScoreWriterTest.full(), JsonScoreWriterTest.plain())) {
      var read = (ObjectNode) json.readTree(avro.decode(writer.write(score)).toString());
      read.removeNulls();
      ((ObjectNode) read.get("metrics")).removeNulls();

      assertThat(read).isEqualTo(json.readTree(new JsonScoreWriter().write(score)));
    }
  }
}
