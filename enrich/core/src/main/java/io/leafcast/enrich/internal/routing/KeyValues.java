package io.leafcast.enrich.internal.routing;

import io.leafcast.enrich.internal.state.GroupState;
import io.leafcast.model.internal.history.HistoryValues;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.BitSet;

/**
 * One key's values for an event, or the reason why its group has none.
 *
 * @param key the key's index in its group; -1 with a problem, and for an event with no key
 */
record KeyValues(long offset, int key, GroupState.Answer answer, String problem) {
  static final GroupState.Answer NONE = new GroupState.Answer(null, false, new BitSet(0));

  /**
   * These stand in the key's place. The second comes before an answer that is more than its values.
   */
  private static final int PROBLEM = -1;

  private static final int MARKED = -2;

  static KeyValues read(AvroInput in) {
    long offset = in.readLong();
    int key = in.readInt();
    if (key == PROBLEM) {
      return new KeyValues(offset, key, NONE, in.readString());
    }
    return key == MARKED
        ? new KeyValues(
            offset,
            in.readInt(),
            new GroupState.Answer(
                in.readOptional(HistoryValues::read),
                in.readBoolean(),
                BitSet.valueOf(in.readBytes())),
            "")
        : new KeyValues(
            offset, key, new GroupState.Answer(HistoryValues.read(in), false, NONE.cold()), "");
  }

  void write(AvroOutput out) {
    out.writeLong(offset);
    HistoryValues values = answer.values();
    if (!problem.isEmpty()) {
      out.writeLong(PROBLEM).writeString(problem);
    } else if (values != null && !answer.isRepeat() && answer.cold().isEmpty()) {
      values.write(out.writeLong(key));
    } else {
      out.writeLong(MARKED)
          .writeLong(key)
          .writeOptional(values, each -> each.write(out))
          .writeBoolean(answer.isRepeat())
          .writeBytes(answer.cold().toByteArray());
    }
  }
}
