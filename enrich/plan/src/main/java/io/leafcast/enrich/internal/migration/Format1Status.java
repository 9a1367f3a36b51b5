package io.leafcast.enrich.internal.migration;

import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;

/**
 * A record of the status topic in format 1, where no group was filled in beside the stream. Format
 * 2 begins a plan with the list of such groups, and progress with how far they have come.
 */
public final class Format1Status {
  private Format1Status() {}

  /** The input stands after the format's number. A zero is an empty list, and also the offset 0. */
  public static AvroInput toFormat2(AvroInput in) {
    return new AvroInput(
        new AvroOutput().writeLong(0).writeFixed(in.readFixed(in.remaining())).toByteArray());
  }
}
