package io.leafcast.model.internal.file;

import static io.leafcast.schemas.internal.avro.AvroCodec.BOOLEAN;
import static io.leafcast.schemas.internal.avro.AvroCodec.INT;
import static io.leafcast.schemas.internal.avro.AvroCodec.TEXT;
import static io.leafcast.schemas.internal.avro.AvroCodec.always;
import static io.leafcast.schemas.internal.avro.AvroCodec.record;
import static io.leafcast.schemas.internal.avro.AvroCodec.symbol;
import static io.leafcast.schemas.internal.avro.AvroCodec.union;

import io.leafcast.LeafcastException;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.ModelChecks;
import io.leafcast.model.internal.times.DayOrder;
import io.leafcast.model.internal.times.TimeFormat;
import io.leafcast.model.internal.values.AmountFormat;
import io.leafcast.model.internal.values.DecimalMark;
import io.leafcast.model.internal.values.KeyRule;
import io.leafcast.model.internal.values.ValueRules;
import io.leafcast.schemas.internal.avro.AvroCodec;
import io.leafcast.schemas.internal.avro.AvroInput;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.LinkedHashSet;
import java.util.List;

/** The columns and the value rules of {@code model.avsc}. */
final class ColumnCodec {
  static final AvroCodec<AmountFormat> AMOUNTS =
      record(AmountFormat.class, symbol(DecimalMark.class), TEXT.list());
  static final AvroCodec<TimeFormat> TIMES = record(TimeFormat.class, TEXT, symbol(DayOrder.class));
  static final AvroCodec<KeyRule> KEY_RULE =
      record(KeyRule.class, symbol(KeyRule.LetterCase.class), INT, BOOLEAN);
  static final AvroCodec<ValueRules.Edition> EDITION = symbol(ValueRules.Edition.class);

  /** The record of format 4. A later edition is named apart from it. */
  static final AvroCodec<ValueRules> RULES =
      record(
          ValueRules.class,
          always(ValueRules.Edition.SECOND),
          TEXT.list(),
          TEXT.list(),
          TEXT.as(ZoneId::getId, ColumnCodec::zone),
          INT.map());

  private static final AvroCodec<List<String>> CATEGORIES =
      AvroCodec.of(TEXT.list().writer(), ColumnCodec::categories);

  static final AvroCodec<Column> COLUMN =
      union(
          List.of(
              record(Column.Numeric.class, TEXT, always(false), always(AmountFormat.PLAIN)),
              record(Column.Categorical.class, TEXT, CATEGORIES, symbol(Column.Unseen.class)),
              record(Column.Hashed.class, TEXT, INT, always(null)),
              record(Column.Numeric.class, TEXT, always(true), always(AmountFormat.PLAIN)),
              record(Column.Numeric.class, TEXT, BOOLEAN, AMOUNTS),
              record(Column.Time.class, TEXT, TIMES, BOOLEAN),
              record(Column.Tags.class, TEXT, TEXT.as(Object::toString, ColumnCodec::separator)),
              record(Column.Tag.class, TEXT, INT, TEXT),
              record(Column.TimePart.class, TEXT, INT, symbol(Column.Part.class)),
              record(Column.Interval.class, TEXT, INT, INT),
              record(Column.Hashed.class, TEXT, INT, KEY_RULE),
              record(Column.Text.class, TEXT, BOOLEAN, always(null))));

  private ColumnCodec() {}

  private static ZoneId zone(String id) {
    try {
      return ZoneId.of(id);
    } catch (DateTimeException unknown) {
      throw new LeafcastException(
          "this Java does not know the model's time zone, " + UserText.quote(id) + "; update Java",
          unknown);
    }
  }

  private static char separator(String text) {
    ModelChecks.require(text.length() == 1, "a separator of tags is not one character");
    return text.charAt(0);
  }

  private static List<String> categories(AvroInput in) {
    var values = new LinkedHashSet<String>();
    in.readItems(
        () -> ModelChecks.require(values.add(in.readString()), "a category is listed twice"));
    return List.copyOf(values);
  }
}
