package io.leafcast.serve.internal.inference;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.core.io.NumberOutput;
import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.internal.messages.UserText;
import io.leafcast.serve.internal.decision.Refusal;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.CharacterCodingException;
import java.util.Arrays;
import java.util.stream.Stream;

/** The types of tensors, and their binary form, which is little-endian. */
enum Datatype {
  BOOL,
  UINT8,
  UINT16,
  UINT32,
  UINT64,
  INT8,
  INT16,
  INT32,
  INT64,
  FP32,
  FP64,
  BYTES;

  static Datatype named(String name, String input) {
    return Stream.of(values())
        .filter(type -> type.name().equals(name))
        .findAny()
        .orElseThrow(
            () ->
                Refusal.bad(
                    "the input %s has the datatype %s; use one of %s"
                        .formatted(
                            UserText.quote(input),
                            UserText.quote(name),
                            Arrays.toString(values()))));
  }

  /** Reads one element as JSON. A float gets its shortest decimal, as it would in a file. */
  String read(ByteBuffer in) throws CharacterCodingException {
    return switch (this) {
      case BOOL -> Boolean.toString(in.get() != 0);
      case UINT8 -> Integer.toString(Byte.toUnsignedInt(in.get()));
      case UINT16 -> Integer.toString(Short.toUnsignedInt(in.getShort()));
      case UINT32 -> Integer.toUnsignedString(in.getInt());
      case UINT64 -> Long.toUnsignedString(in.getLong());
      case INT8 -> Byte.toString(in.get());
      case INT16 -> Short.toString(in.getShort());
      case INT32 -> Integer.toString(in.getInt());
      case INT64 -> Long.toString(in.getLong());
      case FP32 -> number(NumberOutput.toString(in.getFloat(), true));
      case FP64 -> number(NumberOutput.toString(in.getDouble(), true));
      case BYTES -> {
        int length = in.getInt();
        if (length < 0 || length > in.remaining()) {
          throw new BufferUnderflowException();
        }
        String text = UTF_8.newDecoder().decode(in.slice(in.position(), length)).toString();
        in.position(in.position() + length);
        yield quoted(text);
      }
    };
  }

  /** Returns the binary form of an element of an output. */
  byte[] bytesOf(JsonNode value) {
    byte[] text = this == BYTES ? value.asText().getBytes(UTF_8) : new byte[0];
    ByteBuffer out =
        ByteBuffer.allocate(this == FP64 ? Double.BYTES : Integer.BYTES + text.length)
            .order(ByteOrder.LITTLE_ENDIAN);
    return (this == FP64
            ? out.putDouble(value.asDouble())
            : out.putInt(this == BYTES ? text.length : value.asInt()).put(text))
        .array();
  }

  /** NaN is how pandas writes a missing value, and JSON has no such number. */
  static String number(String literal) {
    return literal.equals("NaN") ? "null" : literal;
  }

  static String quoted(String text) {
    return '"' + new String(JsonStringEncoder.getInstance().quoteAsString(text)) + '"';
  }
}
