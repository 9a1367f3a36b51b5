package io.leafcast.benchmarks.internal.streams;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteFeature;
import io.leafcast.benchmarks.internal.harness.BenchmarkRows;
import io.leafcast.benchmarks.internal.kernels.PeerForest;
import io.leafcast.kafka.internal.records.WireFormat;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;

/**
 * The best scoring step that we can write without Leafcast. It decodes with Jackson's or Avro's
 * streaming API for this one schema, finds a whole block's leaves with one call, takes the
 * probability from those, and writes only the two.
 */
final class HandMade implements UnaryOperator<List<byte[]>> {
  private static final int PREFIX = 5;
  private static final int WIDTH = BenchmarkRows.DENSE_WIDTH;
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
          .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
          .build();

  private final PeerForest forest;
  private final boolean avro;
  private final Map<String, Integer> columns = new HashMap<>();
  private final ByteArrayOutputStream buffer = new ByteArrayOutputStream();
  private final BinaryDecoder decoder = DecoderFactory.get().binaryDecoder(new byte[0], null);
  private final BinaryEncoder encoder = EncoderFactory.get().binaryEncoder(buffer, null);

  HandMade(PeerForest forest, WireFormat.Format format) {
    this.forest = forest;
    avro = format == WireFormat.Format.AVRO;
    for (int column = 0; column < WIDTH; column++) {
      columns.put(("f" + column).intern(), column);
    }
  }

  @Override
  public List<byte[]> apply(List<byte[]> events) {
    try {
      var cells = new float[events.size() * WIDTH];
      Arrays.fill(cells, Float.NaN);
      for (int row = 0; row < events.size(); row++) {
        if (avro) {
          decodeAvro(events.get(row), cells, row * WIDTH);
        } else {
          decodeJson(events.get(row), cells, row * WIDTH);
        }
      }
      var scores = new ArrayList<byte[]>(events.size());
      for (int[] leaves : forest.leaves(cells)) {
        buffer.reset();
        if (avro) {
          encodeAvro(forest.probability(leaves), leaves);
        } else {
          encodeJson(forest.probability(leaves), leaves);
        }
        scores.add(buffer.toByteArray());
      }
      return scores;
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private void decodeAvro(byte[] event, float[] cells, int first) throws IOException {
    BinaryDecoder in =
        DecoderFactory.get().binaryDecoder(event, PREFIX, event.length - PREFIX, decoder);
    in.skipString();
    in.skipString();
    for (int column = 0; column < WIDTH; column++) {
      if (in.readIndex() == 1) {
        cells[first + column] = (float) in.readDouble();
      }
    }
  }

  private void decodeJson(byte[] event, float[] cells, int first) throws IOException {
    try (JsonParser in = JSON.createParser(event)) {
      in.nextToken();
      for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
        Integer column = columns.get(name);
        if (in.nextToken().isNumeric() && column != null) {
          cells[first + column] = in.getFloatValue();
        }
      }
    }
  }

  private void encodeAvro(double probability, int[] leaves) throws IOException {
    encoder.writeDouble(probability);
    encoder.writeArrayStart();
    encoder.setItemCount(leaves.length);
    for (int leaf : leaves) {
      encoder.writeInt(leaf);
    }
    encoder.writeArrayEnd();
    encoder.flush();
  }

  private void encodeJson(double probability, int[] leaves) throws IOException {
    try (JsonGenerator out = JSON.createGenerator(buffer)) {
      out.writeStartObject();
      out.writeNumberField("probability", probability);
      out.writeFieldName("leaves");
      out.writeArray(leaves, 0, leaves.length);
      out.writeEndObject();
    }
  }
}
