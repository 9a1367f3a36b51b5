package io.leafcast.serve.internal.inference;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.leafcast.serve.internal.decision.Refusal;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InferRequestTest {
  private static InferRequest of(String inputs, byte... binary) {
    byte[] json = ("{\"inputs\":[" + inputs.replace('\'', '"') + "]}").getBytes(UTF_8);
    return new InferRequest(
        ByteBuffer.allocate(json.length + binary.length).put(json).put(binary).array(),
        Integer.toString(json.length));
  }

  @Test
  void numbersKeepTheirDigitsAndRowsOfSeveralBecomeArrays() {
    InferRequest request =
        of(
            "{'data':[12345678901234567890,NaN],'name':'a','shape':[2],'datatype':'FP64','parameters':null},{'name':'b"
                + " c','shape':[2,2],'datatype':'BYTES','data':[['x','y\\n"
                + "'],[null,true]]}");
    assertThat(request.row(0)).isEqualTo("{\"a\":12345678901234567890,\"b c\":[\"x\",\"y\\n\"]}");
    assertThat(request.row(1)).isEqualTo("{\"a\":null,\"b c\":[null,true]}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
``|no inputs
{'name':'a','datatype':'FP64','data':[1]}|a name and a shape
{'name':'a','shape':[2],'datatype':'FP64','data':[1]}|has 1 elements
{'name':'a','shape':[1001],'datatype':'FP64'}|1000 items
{'name':'a','shape':[9,4294967296,4294967296],'datatype':'FP64','data':[]}|has 0 elements
{'name':'a','shape':[-1],'datatype':'FP64'}|whole numbers
{'name':'a','shape':[1],'datatype':'FP16','data':[1]}|use one of
{'name':'a','shape':[1],'datatype':'FP64','data':[{}]}|must be numbers
{'name':'a','shape':[1],'datatype':'FP64','parameters':{'binary_data_size':8}}|do not fit
{'name':'a','shape':[0],'datatype':'BOOL'},{'name':'a','shape':[0],'datatype':'BOOL'}|two inputs
{'name':'a','shape':[0],'datatype':'BOOL'},{'name':'b','shape':[1],'datatype':'BOOL','data':[true]}|has 1 rows
""")
  void aWrongTensorIsNamed(String inputs, String reason) {
    assertThatThrownBy(() -> of(inputs)).isInstanceOf(Refusal.class).hasMessageContaining(reason);
  }

  @Test
  void anyBytesGiveRowsOfJsonOrARefusal() throws IOException {
    var random = new Random(1);
    JsonMapper json =
        JsonMapper.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS).build();
    int read = 0;
    for (int trial = 0; trial < 5000; trial++) {
      var binary = new byte[random.nextInt(17)];
      IntStream.range(0, binary.length)
          .forEach(at -> binary[at] = (byte) (random.nextBoolean() ? 0 : random.nextInt(256)));
      Datatype type = Datatype.values()[random.nextInt(Datatype.values().length)];
      try {
        InferRequest request =
            of(
                "{'name':'a','shape':[2],'datatype':'%s','parameters':{'binary_data_size':%d}}"
                    .formatted(type, binary.length),
                binary);
        assertThat(json.readTree(request.row(1)).get("a").isValueNode()).isTrue();
        read++;
      } catch (Refusal refusal) {
        assertThat(refusal.status()).isEqualTo(400);
      }
    }
    assertThat(read).isGreaterThan(100);
  }
}
