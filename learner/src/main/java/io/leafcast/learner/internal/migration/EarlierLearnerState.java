package io.leafcast.learner.internal.migration;

import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.ArrayList;

/** Converts the body of a learner's checkpoint from format 1 or 2 to format 3. */
public final class EarlierLearnerState {
  /** The current, the pending and the safe weights. */
  private static final int COPIES = 3;

  private static final int TWO_LOSSES = 2 * Double.BYTES;

  private EarlierLearnerState() {}

  public static byte[] converted(byte[] body, int format) {
    var in = new AvroInput(body);
    var out = new AvroOutput().writeString(in.readString());
    var offsets = new ArrayList<long[]>();
    in.readItems(() -> offsets.add(new long[] {in.readLong(), in.readLong()}));
    out.writeList(offsets, offset -> out.writeLong(offset[0]).writeLong(offset[1]));
    return out.writeLong(in.readLong())
        .writeLong(in.readLong())
        .writeBytes(trainerState(in.readBytes()))
        // Format 1 does not say which learnt releases it knows, and is taken to know them all.
        .writeLong(format == 1 ? Integer.MAX_VALUE : in.readLong())
        .toByteArray();
  }

  /**
   * Keeps the weights and the label rate. Those formats summed the losses of weights that moved,
   * which no gate uses any more, and had neither an average nor a candidate.
   */
  private static byte[] trainerState(byte[] state) {
    var in = new AvroInput(state);
    var out = new AvroOutput();
    for (int copy = 0; copy < COPIES; copy++) {
      out.writeDouble(in.readDouble())
          .writeDoubles(in.readDoubles())
          .writeDoubles(in.readDoubles())
          .writeLong(in.readLong());
      in.readFixed(TWO_LOSSES);
    }
    // The examples and the losses at the last release that was considered.
    in.readLong();
    in.readFixed(TWO_LOSSES);
    out.writeDouble(in.readDouble())
        .writeDouble(in.readDouble())
        .writeLong(in.readLong())
        .writeLong(in.readLong())
        .writeBoolean(in.readBoolean());
    return out.writeBoolean(false).writeBoolean(false).toByteArray();
  }
}
