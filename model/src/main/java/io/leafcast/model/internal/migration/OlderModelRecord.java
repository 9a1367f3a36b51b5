package io.leafcast.model.internal.migration;

import io.leafcast.schemas.internal.avro.AvroOutput;

/**
 * The record of a model file in formats 1 to 9. Each format only added fields at the record's end
 * and branches at a union's end, so an older record lacks nothing but its last fields.
 */
public final class OlderModelRecord {
  private static final int NULL = 0;
  private static final int SECOND_EDITION = 1;

  private OlderModelRecord() {}

  /** Appends the defaults that {@code model.avsc} gives the fields which the format lacks. */
  public static byte[] toFormat10(byte[] record, int format) {
    if (format >= 10) {
      return record;
    }
    var out = new AvroOutput().writeFixed(record);
    if (format < 2) {
      out.writeDoubles(new double[0]); // termMeans
    }
    if (format < 4) {
      out.writeLong(NULL); // valueRules
    }
    if (format < 5) {
      out.writeLong(NULL); // review
    }
    if (format < 6) {
      out.writeLong(NULL); // history
    }
    if (format < 7) {
      out.writeLong(SECOND_EDITION)
          .writeLong(NULL) // historyRules
          .writeInts(new int[0]); // fittedRows
    }
    if (format < 8) {
      out.writeLong(NULL); // historyFamily
    }
    if (format < 9) {
      out.writeLong(NULL); // labelTimeColumn
    }
    // formulas, operandsOnly and historyFormulas
    return out.writeInts(new int[0]).writeLong(0).writeInts(new int[0]).toByteArray();
  }
}
