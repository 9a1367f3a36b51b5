package io.leafcast.internal.records;

import java.lang.reflect.Constructor;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.stream.Stream;

/** Takes the records of one public class apart, and puts them together, by their components. */
public final class RecordType {
  private static final ClassValue<RecordType> KNOWN =
      new ClassValue<>() {
        @Override
        protected RecordType computeValue(Class<?> type) {
          return new RecordType(type);
        }
      };

  private final RecordComponent[] components;
  private final Constructor<?> constructor;

  private interface Call {
    Object make() throws ReflectiveOperationException;
  }

  private RecordType(Class<?> type) {
    components = type.getRecordComponents();
    Class<?>[] types = Stream.of(components).map(RecordComponent::getType).toArray(Class<?>[]::new);
    constructor = (Constructor<?>) unchecked(() -> type.getConstructor(types));
  }

  public static RecordType of(Class<?> type) {
    return KNOWN.get(type);
  }

  /** Returns a copy of the record, with other values in its first components. */
  public static Object withFirst(Object record, Object... first) {
    RecordType type = of(record.getClass());
    Object[] values = type.values(record);
    System.arraycopy(first, 0, values, 0, first.length);
    return type.make(values);
  }

  public Object[] values(Object record) {
    var values = new Object[components.length];
    Arrays.setAll(values, i -> unchecked(() -> components[i].getAccessor().invoke(record)));
    return values;
  }

  /** Calls the canonical constructor, and throws what that throws. */
  public Object make(Object[] values) {
    return unchecked(() -> constructor.newInstance(values));
  }

  private static Object unchecked(Call call) {
    try {
      return call.make();
    } catch (ReflectiveOperationException failure) {
      if (failure.getCause() instanceof Error error) {
        throw error;
      }
      throw failure.getCause() instanceof RuntimeException own
          ? own
          : new IllegalStateException(failure);
    }
  }
}
