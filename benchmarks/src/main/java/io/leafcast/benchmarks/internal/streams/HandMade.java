package io.leafcast.benchmarks.internal.streams;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.leafcast.benchmarks.internal.harness.BenchmarkRows;
import io.leafcast.kafka.internal.records.WireFormat;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import ml.dmlc.xgboost4j.java.Booster;
import ml.dmlc.xgboost4j.java.DMatrix;
import ml.dmlc.xgboost4j.java.XGBoost;
import ml.dmlc.xgboost4j.java.XGBoostError;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;

/**
 * The scoring step that one would write without Leafcast: decode the whole event, call XGBoost4J,
 * and encode a small record.
 */
final class HandMade implements UnaryOperator<byte[]> {
  private static final int PREFIX = 5;
  private static final Schema SCORE =
      SchemaBuilder.record("Score")
          .fields()
          .requiredDouble("probability")
          .name("leaves")
          .type()
          .array()
          .items()
          .intType()
          .noDefault()
          .endRecord();

  private final ObjectMapper json = new ObjectMapper();
  private final GenericDatumReader<GenericRecord> reader = new GenericDatumReader<>(Events.SCHEMA);
  private final GenericDatumWriter<GenericRecord> writer = new GenericDatumWriter<>(SCORE);
  private final String[] names =
      IntStream.range(0, BenchmarkRows.DENSE_WIDTH)
          .mapToObj(column -> "f" + column)
          .toArray(String[]::new);
  private final Booster booster;
  private final boolean avro;

  HandMade(Path model, WireFormat.Format format) throws XGBoostError {
    booster = XGBoost.loadModel(model.toString());
    booster.setParam("nthread", 1);
    avro = format == WireFormat.Format.AVRO;
  }

  @Override
  public byte[] apply(byte[] event) {
    try {
      var row = new DMatrix(decode(event), 1, names.length, Float.NaN);
      double probability = booster.predict(row)[0][0];
      float[] nodes = booster.predictLeaf(row, 0)[0];
      row.dispose();
      return encode(
          probability,
          IntStream.range(0, nodes.length).mapToObj(tree -> (int) nodes[tree]).toList());
    } catch (IOException | XGBoostError failure) {
      throw new IllegalStateException(failure);
    }
  }

  private float[] decode(byte[] event) throws IOException {
    Function<String, Object> field =
        avro
            ? reader.read(
                    null,
                    DecoderFactory.get().binaryDecoder(event, PREFIX, event.length - PREFIX, null))
                ::get
            : json.readValue(event, Map.class)::get;
    var values = new float[names.length];
    for (int column = 0; column < names.length; column++) {
      values[column] =
          field.apply(names[column]) instanceof Number number ? number.floatValue() : Float.NaN;
    }
    return values;
  }

  private byte[] encode(double probability, List<Integer> leaves) throws IOException {
    if (!avro) {
      return json.writeValueAsBytes(Map.of("probability", probability, "leaves", leaves));
    }
    GenericRecord score = new GenericData.Record(SCORE);
    score.put(0, probability);
    score.put(1, leaves);
    var bytes = new ByteArrayOutputStream();
    writer.write(score, EncoderFactory.get().directBinaryEncoder(bytes, null));
    return bytes.toByteArray();
  }
}
