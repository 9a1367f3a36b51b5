package io.leafcast.model.internal.file;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.definition.Transform;
import io.leafcast.model.internal.times.TimeFormat;
import io.leafcast.model.internal.values.AmountFormat;
import io.leafcast.model.internal.values.DecimalMark;
import io.leafcast.model.internal.values.KeyRule;
import io.leafcast.model.internal.values.ValueRules;
import io.leafcast.schemas.internal.avro.BundledSchemas;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.DecoderFactory;
import org.junit.jupiter.api.Test;

class ModelCodecTest {
  private static final AmountFormat EUROS = new AmountFormat(DecimalMark.COMMA, List.of("EUR"));

  private static final List<Column> COLUMNS =
      List.of(
          new Column.Numeric("a"),
          new Column.Categorical("b", List.of("x"), Column.Unseen.ERROR),
          new Column.Hashed("c", 8),
          new Column.Numeric("d", true),
          new Column.Numeric("e", true, EUROS),
          new Column.Time("f", TimeFormat.parse("month-first"), true),
          new Column.Tags("g", '|'),
          new Column.Tag("h", 6, "x"),
          new Column.TimePart("i", 5, Column.Part.DAY),
          new Column.Interval("j", 5, 5),
          new Column.Hashed("k", 8, KeyRule.AS_WRITTEN),
          new Column.Text("l", true, null));

  private static final List<Transform> TRANSFORMS =
      List.of(
          new Transform.Scale(3, 1, 2),
          new Transform.SignedLog(3),
          new Transform.Buckets(3, new double[] {1}),
          new Transform.Lookup(1, new double[] {1, 2}, 3),
          new Transform.Pool(2, 4),
          new Transform.Indicator(2, 4, 0, 1),
          new Transform.MissingBetween(3, 1, 2),
          new Transform.Product(3, 4),
          new Transform.Cross(new int[] {1, 2}, new int[] {3, 9}, new long[] {5}),
          new Transform.Replace(3, 1, 2),
          new Transform.Gate(3, 4),
          new Transform.Quotient(3, 2),
          new Transform.Ratio(3, 4),
          new Transform.Difference(3, 4, 2));

  private static byte[] encoded(List<Transform> transforms) {
    return ModelCodec.encode(
        ModelDefinition.withoutTrees(
            new Features(COLUMNS, false, transforms, ValueRules.DEFAULT),
            null,
            Provenance.UNKNOWN));
  }

  @Test
  void avroFindsEachKindOfColumnAndTransformInItsOwnBranch() throws IOException {
    Schema schema = BundledSchemas.load("model");
    byte[] bytes = encoded(TRANSFORMS);

    GenericRecord model =
        new GenericDatumReader<GenericRecord>(schema)
            .read(null, DecoderFactory.get().binaryDecoder(bytes, null));

    for (String union : List.of("columns", "transforms")) {
      assertThat(
              ((List<?>) model.get(union)).stream().map(each -> ((GenericRecord) each).getSchema()))
          .isEqualTo(schema.getField(union).schema().getElementType().getTypes());
    }
    assertThat(model.toString()).contains("\"ERROR\"", "\"COMMA\"", "\"MONTH_FIRST\"", "\"DAY\"");
    assertThat(ModelCodec.decode(bytes).features().columns()).isEqualTo(COLUMNS);
    assertThat(ModelCodec.encode(ModelCodec.decode(bytes))).isEqualTo(bytes);
  }

  @Test
  void movingATransformChangesOnlyItsInputs() {
    List<Transform> moved = TRANSFORMS.stream().map(each -> each.moved(slot -> slot + 7)).toList();

    assertThat(
            moved.stream().flatMapToInt(each -> IntStream.of(each.inputs())).map(slot -> slot - 7))
        .isEqualTo(
            TRANSFORMS.stream().flatMap(each -> IntStream.of(each.inputs()).boxed()).toList());
    assertThat(encoded(moved.stream().map(each -> each.moved(slot -> slot - 7)).toList()))
        .isEqualTo(encoded(TRANSFORMS));
  }
}
