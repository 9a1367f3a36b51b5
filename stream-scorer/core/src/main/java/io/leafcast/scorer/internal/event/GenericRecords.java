package io.leafcast.scorer.internal.event;

import static java.util.Objects.requireNonNull;

import io.leafcast.schemas.internal.avro.AvroEvent;
import io.leafcast.schemas.internal.avro.AvroScoreWriter;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.Event;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.stream.Stream;
import org.apache.avro.Conversion;
import org.apache.avro.Conversions;
import org.apache.avro.data.TimeConversions;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.message.BinaryMessageDecoder;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/**
 * Avro records in and out of the scorer. A record is encoded and read as its bytes would be, so it
 * cannot score differently from them, whatever Java types its logical types were decoded to.
 */
final class GenericRecords {
  private static final GenericData WITH_CONVERSIONS = new GenericData();

  static {
    Stream.<Conversion<?>>of(
            new Conversions.DecimalConversion(),
            new Conversions.BigDecimalConversion(),
            new Conversions.UUIDConversion(),
            new TimeConversions.DateConversion(),
            new TimeConversions.TimeMillisConversion(),
            new TimeConversions.TimeMicrosConversion(),
            new TimeConversions.TimestampMillisConversion(),
            new TimeConversions.TimestampMicrosConversion(),
            new TimeConversions.TimestampNanosConversion(),
            new TimeConversions.LocalTimestampMillisConversion(),
            new TimeConversions.LocalTimestampMicrosConversion(),
            new TimeConversions.LocalTimestampNanosConversion())
        .forEach(WITH_CONVERSIONS::addLogicalTypeConversion);
  }

  private static final BinaryMessageDecoder<GenericRecord> SCORES =
      new BinaryMessageDecoder<>(GenericData.get(), AvroScoreWriter.schema());

  private GenericRecords() {}

  /** The record of a score in the single-object encoding. */
  static GenericRecord score(OutgoingRecord score) {
    try {
      return SCORES.decode(requireNonNull(score.value()));
    } catch (IOException impossibleInMemory) {
      throw new UncheckedIOException(impossibleInMemory);
    }
  }

  static Event event(@Nullable GenericRecord record) {
    if (record == null) {
      throw new BadEventException(BadEventException.Kind.EMPTY, "the record has no value");
    }
    GenericData data =
        record instanceof SpecificRecordBase specific
            ? specific.getSpecificData()
            : WITH_CONVERSIONS;
    var bytes = new ByteArrayOutputStream();
    try {
      new GenericDatumWriter<GenericRecord>(record.getSchema(), data)
          .write(record, EncoderFactory.get().directBinaryEncoder(bytes, null));
    } catch (IOException | RuntimeException unfit) {
      throw new BadEventException(
          BadEventException.Kind.MALFORMED,
          "the record does not fit its own schema: " + unfit.getMessage());
    }
    return new AvroEvent(record.getSchema(), bytes.toByteArray(), 0);
  }
}
