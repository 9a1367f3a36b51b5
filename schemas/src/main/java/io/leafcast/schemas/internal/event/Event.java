package io.leafcast.schemas.internal.event;

/** One event in any format. Both methods throw {@link BadEventException} on a damaged one. */
public interface Event {
  /** Hands the wanted fields to the sink and skips the others. */
  void read(FieldSelector wanted, FieldSink sink);

  /** Every field, for a score's {@code features}. */
  default FlatFields fields() {
    var fields = new FlatFields();
    read(fields.everything(), fields);
    return fields;
  }
}
