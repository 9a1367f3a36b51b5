package io.leafcast.spark.internal.read;

import io.leafcast.schemas.internal.bytes.Bytes;
import java.sql.Timestamp;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.unsafe.types.CalendarInterval;
import org.jspecify.annotations.Nullable;
import scala.collection.JavaConverters;

/** Spark's values as the maps, lists and values that an event would hold. */
public final class SparkValues {
  private SparkValues() {}

  public static Map<String, @Nullable Object> fields(Row row) {
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    StructField[] schema = row.schema().fields();
    for (int field = 0; field < schema.length; field++) {
      fields.put(schema[field].name(), value(row.get(field)));
    }
    return fields;
  }

  private static @Nullable Object value(@Nullable Object value) {
    if (value instanceof Row row) {
      return fields(row);
    }
    if (value instanceof Vector vector) {
      return DoubleStream.of(vector.toArray()).boxed().toList();
    }
    if (value instanceof scala.collection.Seq<?> items) {
      return JavaConverters.seqAsJavaList(items).stream().map(SparkValues::value).toList();
    }
    if (value instanceof scala.collection.Map<?, ?> entries) {
      Map<String, @Nullable Object> map = new LinkedHashMap<>();
      JavaConverters.mapAsJavaMap(entries)
          .forEach((key, item) -> map.put(String.valueOf(key), value(item)));
      return map;
    }
    if (value instanceof LocalDateTime time) {
      return DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time);
    }
    return value instanceof Timestamp time
        ? time.toInstant()
        : value instanceof byte[] bytes
            ? Bytes.text(bytes)
            : value instanceof CalendarInterval ? value.toString() : value;
  }
}
