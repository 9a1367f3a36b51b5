package io.leafcast.schemas.internal.avro;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.schemas.internal.bytes.MalformedException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.EncoderFactory;
import org.junit.jupiter.api.Test;

class AvroBinaryTest {
  @Property(tries = 300, seed = "1")
  void writesAndReadsWhatAvrosOwnEncoderWrites(
      @ForAll long whole, @ForAll double fraction, @ForAll String text, @ForAll int[] items)
      throws IOException {
    var expected = new ByteArrayOutputStream();
    BinaryEncoder avro = EncoderFactory.get().directBinaryEncoder(expected, null);
    avro.writeLong(whole);
    avro.writeDouble(fraction);
    avro.writeString(text);
    avro.writeArrayStart();
    avro.setItemCount(items.length);
    for (int item : items) {
      avro.writeInt(item);
    }
    avro.writeArrayEnd();

    var out = new AvroOutput().writeLong(whole).writeDouble(fraction).writeString(text);
    assertThat(out.writeInts(items).toByteArray()).isEqualTo(expected.toByteArray());
    var in = new AvroInput(expected.toByteArray());
    assertThat(in.readLong()).isEqualTo(whole);
    assertThat(in.readDouble()).isEqualTo(fraction);
    assertThat(in.readString()).isEqualTo(text);
    assertThat(in.readInts()).isEqualTo(items);
    assertThat(in.remaining()).isZero();
  }

  @Test
  void readsBlocksThatGiveTheirSize() {
    byte[] bytes =
        new AvroOutput()
            .writeLong(-2)
            .writeLong(2)
            .writeLong(7)
            .writeLong(8)
            .writeLong(0)
            .toByteArray();

    assertThat(new AvroInput(bytes).readInts()).containsExactly(7, 8);
  }

  @Test
  void refusesALengthPastTheEndBeforeItAllocates() {
    byte[] bytes = new AvroOutput().writeLong(2_000_000_000).writeLong(1).toByteArray();

    assertThatThrownBy(() -> new AvroInput(bytes).readBytes())
        .isInstanceOf(MalformedException.class)
        .hasMessage("a length of 2000000000 does not fit the 1 bytes left (at byte 5)");
    assertThatThrownBy(() -> new AvroInput(bytes).readDoubles())
        .isInstanceOf(MalformedException.class);
  }
}
