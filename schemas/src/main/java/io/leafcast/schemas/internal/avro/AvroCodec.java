package io.leafcast.schemas.internal.avro;

import io.leafcast.internal.records.RecordType;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How one type is written in Avro's binary encoding and read back, declared once for both ways. It
 * is for stored formats, and too slow for the path of an event.
 *
 * @param holds whether a value comes back unchanged, by which a union chooses its branch
 */
public record AvroCodec<T>(
    BiConsumer<AvroOutput, T> writer, Function<AvroInput, T> reader, Predicate<Object> holds) {
  public static final AvroCodec<Boolean> BOOLEAN =
      of(AvroOutput::writeBoolean, AvroInput::readBoolean);
  public static final AvroCodec<Integer> INT =
      of((out, value) -> out.writeLong(value), AvroInput::readInt);
  public static final AvroCodec<Long> LONG = of(AvroOutput::writeLong, AvroInput::readLong);
  public static final AvroCodec<Double> DOUBLE = of(AvroOutput::writeDouble, AvroInput::readDouble);
  public static final AvroCodec<String> TEXT = of(AvroOutput::writeString, AvroInput::readString);
  public static final AvroCodec<int[]> INTS = of(AvroOutput::writeInts, AvroInput::readInts);
  public static final AvroCodec<long[]> LONGS =
      of(
          (out, all) -> out.writeItems(all.length, i -> out.writeLong(all[i])),
          AvroInput::readLongs);
  public static final AvroCodec<double[]> DOUBLES =
      of(AvroOutput::writeDoubles, AvroInput::readDoubles);

  public static <T> AvroCodec<T> of(
      BiConsumer<AvroOutput, T> writer, Function<AvroInput, T> reader) {
    return new AvroCodec<>(writer, reader, value -> true);
  }

  /** An enum whose constants are in the order of the schema's symbols. */
  public static <E extends Enum<E>> AvroCodec<E> symbol(Class<E> type) {
    List<E> all = List.of(type.getEnumConstants());
    return of(
        (out, value) -> out.writeLong(all.indexOf(value)),
        in -> all.get(in.readChoice(all.size())));
  }

  /** A component of a record that is not stored here, and is always read as this value. */
  @SuppressWarnings("NullAway") // The record says whether its component may be null.
  public static AvroCodec<?> always(@Nullable Object value) {
    return new AvroCodec<Object>((out, own) -> {}, in -> value, own -> Objects.equals(own, value));
  }

  /** A Java record whose components are in the order of the schema's fields. */
  public static <R extends Record> AvroCodec<R> record(Class<R> type, AvroCodec<?>... fields) {
    return new AvroCodec<>(
        (out, record) -> {
          Object[] values = RecordType.of(type).values(record);
          IntStream.range(0, fields.length).forEach(i -> fields[i].writeAny(out, values[i]));
        },
        in -> {
          Object[] values = Stream.of(fields).map(field -> field.read(in)).toArray();
          try {
            return type.cast(RecordType.of(type).make(values));
          } catch (IllegalArgumentException invalid) {
            throw in.malformed(
                "its " + type.getSimpleName() + " is not valid: " + invalid.getMessage());
          }
        },
        record -> type.isInstance(record) && allHold(fields, RecordType.of(type).values(record)));
  }

  /** A union, which writes each value in the first of its branches that holds it. */
  public static <T> AvroCodec<T> union(List<AvroCodec<? extends T>> branches) {
    return of(
        (out, value) -> {
          int branch = 0;
          while (!branches.get(branch).holds.test(value)) {
            branch++;
          }
          branches.get(branch).writeAny(out.writeLong(branch), value);
        },
        in -> branches.get(in.readChoice(branches.size())).read(in));
  }

  /** A component of a record that is a union of null and this type. */
  public AvroCodec<?> optional() {
    return union(List.<AvroCodec<?>>of(always(null), this));
  }

  public AvroCodec<List<T>> list() {
    return of(
        (out, all) -> out.writeList(all, each -> write(out, each)), in -> in.readList(reader));
  }

  public AvroCodec<Map<String, T>> map() {
    return of((out, all) -> out.writeMap(all, each -> write(out, each)), in -> in.readMap(reader));
  }

  /** Another type, which is stored as this one. */
  public <U> AvroCodec<U> as(Function<U, T> stored, Function<T, U> restored) {
    return of((out, value) -> write(out, stored.apply(value)), reader.andThen(restored));
  }

  public void write(AvroOutput out, T value) {
    writer.accept(out, value);
  }

  public T read(AvroInput in) {
    return reader.apply(in);
  }

  @SuppressWarnings("unchecked") // The writer casts it.
  private void writeAny(AvroOutput out, Object value) {
    write(out, (T) value);
  }

  private static boolean allHold(AvroCodec<?>[] fields, Object[] values) {
    return IntStream.range(0, fields.length).allMatch(i -> fields[i].holds.test(values[i]));
  }
}
