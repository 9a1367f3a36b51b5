package io.leafcast.schemas.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.core.io.NumberOutput;
import io.leafcast.schemas.internal.bytes.LittleEndian;
import io.leafcast.schemas.internal.score.Flag;
import io.leafcast.schemas.internal.score.Score;
import io.leafcast.schemas.internal.score.ScoreWriter;
import java.util.Arrays;
import java.util.Collection;
import java.util.HexFormat;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Writes a score as one line of plain JSON in UTF-8, leaving out the fields it does not have. */
public final class JsonScoreWriter implements ScoreWriter {
  private static final int LONGEST_WHOLE = 21;

  /**
   * For each number below 1,000, the low 32 bits hold its digits and a comma, and the high bits
   * hold their length.
   */
  private static final long[] SMALL =
      IntStream.range(0, 1000)
          .mapToLong(
              number -> {
                byte[] text = (number + ",").getBytes(UTF_8);
                return (long) text.length << Integer.SIZE
                    | (int) LittleEndian.INTS.get(Arrays.copyOf(text, Integer.BYTES), 0);
              })
          .toArray();

  private byte[] bytes = new byte[1024];
  private int size;

  @Override
  public byte[] write(Score score) {
    size = 0;
    append(score);
    return take();
  }

  /** Adds a score and a line break to the lines that {@link #take} returns. */
  public void addLine(Score score) {
    append(score);
    plain("\n");
  }

  /** Returns all that was added, and starts afresh. */
  public byte[] take() {
    byte[] all = Arrays.copyOf(bytes, size);
    size = 0;
    return all;
  }

  private void append(Score score) {
    plain("{\"eventId\":")
        .text(score.eventId)
        .plain(",\"eventTime\":")
        .whole(score.eventTime)
        .plain(",\"model\":")
        .text(score.model);
    plain(",\"version\":").whole(score.version).plain(",\"release\":").whole(score.release);
    plain(",\"probability\":")
        .number(score.probability)
        .plain(",\"margin\":")
        .number(score.margin)
        .plain(",\"prediction\":")
        .whole(score.prediction);
    plain(",\"treeProbability\":")
        .number(score.treeProbability)
        .plain(",\"leaves\":")
        .wholes(score.leaves)
        .plain(",\"flags\":[");
    if (score.flags != 0) {
      each(Flag.codes(score.flags), this::text);
    }
    plain("],\"metrics\":{\"scoringNanos\":")
        .whole(score.scoringNanos)
        .plain(",\"lagMillis\":")
        .whole(score.lagMillis);
    plain(",\"missing\":").whole(score.missing).plain(",\"unseen\":").whole(score.unseen);
    if (score.label == Score.NO_LABEL) {
      plain("}");
    } else {
      plain(",\"logLoss\":")
          .number(score.logLoss)
          .plain("},\"label\":")
          .whole(score.label)
          .plain(",\"weight\":")
          .number(score.weight);
    }
    extras(score);
    plain("}");
  }

  private void extras(Score score) {
    if (score.features != null) {
      plain(",\"features\":{")
          .each(
              score.features.values().entrySet(),
              field -> text(field.getKey()).plain(":").value(field.getValue()))
          .plain("}");
    }
    if (score.oneHot != null) {
      plain(",\"oneHot\":").wholes(score.oneHot);
    }
    if (score.reasons != null) {
      plain(",\"reasons\":[")
          .each(
              score.reasons,
              reason ->
                  plain("{\"column\":")
                      .text(reason.column())
                      .plain(",\"value\":")
                      .value(reason.value())
                      .plain(",\"contribution\":")
                      .number(reason.contribution())
                      .plain("}"));
      plain("],\"reasonsBase\":").number(score.reasonsBase);
    }
    Score.Shadow shadow = score.shadow;
    if (shadow != null) {
      plain(",\"shadow\":{\"version\":")
          .whole(shadow.version())
          .plain(",\"probability\":")
          .number(shadow.probability())
          .plain(",\"margin\":")
          .number(shadow.margin());
      plain(",\"prediction\":")
          .whole(shadow.prediction())
          .plain(",\"leaves\":")
          .wholes(shadow.leaves())
          .plain("}");
    }
  }

  private <T> JsonScoreWriter each(Collection<T> items, Consumer<T> item) {
    for (T next : items) {
      item.accept(next);
      plain(",");
    }
    size -= items.isEmpty() ? 0 : 1;
    return this;
  }

  private JsonScoreWriter value(@Nullable Object value) {
    return value instanceof String words
        ? text(words)
        : value instanceof Double fraction ? number(fraction) : plain(String.valueOf(value));
  }

  /** Text that is all ASCII, and needs no escape. */
  @SuppressWarnings(
      "deprecation") // It is the one way to copy a string's bytes with no array between.
  private JsonScoreWriter plain(String ascii) {
    reserve(ascii.length());
    ascii.getBytes(0, ascii.length(), bytes, size);
    size += ascii.length();
    return this;
  }

  private JsonScoreWriter text(String text) {
    plain("\"");
    reserve(text.length());
    for (int at = 0; at < text.length(); at++) {
      char next = text.charAt(at);
      if (next < ' ' || next > '~' || next == '"' || next == '\\') {
        return escaped(text).plain("\"");
      }
      bytes[size + at] = (byte) next;
    }
    size += text.length();
    return plain("\"");
  }

  /** Surrogates are escaped, since half of a pair has no UTF-8. */
  private JsonScoreWriter escaped(String text) {
    var whole = new StringBuilder();
    for (char next : JsonStringEncoder.getInstance().quoteAsString(text)) {
      whole.append(
          Character.isSurrogate(next)
              ? "\\u" + HexFormat.of().withUpperCase().toHexDigits(next)
              : String.valueOf(next));
    }
    byte[] utf8 = whole.toString().getBytes(UTF_8);
    reserve(utf8.length);
    System.arraycopy(utf8, 0, bytes, size, utf8.length);
    size += utf8.length;
    return this;
  }

  /** JSON has no number for NaN or infinity, so those are text. */
  private JsonScoreWriter number(double number) {
    return Double.isFinite(number)
        ? plain(NumberOutput.toString(number, true))
        : text(Double.toString(number));
  }

  private JsonScoreWriter whole(long number) {
    reserve(LONGEST_WHOLE);
    size = NumberOutput.outputLong(number, bytes, size);
    return this;
  }

  private JsonScoreWriter wholes(int[] numbers) {
    plain("[").reserve(numbers.length * LONGEST_WHOLE);
    byte[] into = bytes;
    int at = size;
    for (int number : numbers) {
      if (number >= 0 && number < SMALL.length) {
        LittleEndian.INTS.set(into, at, (int) SMALL[number]);
        at += (int) (SMALL[number] >>> Integer.SIZE);
      } else {
        at = NumberOutput.outputInt(number, into, at);
        into[at++] = ',';
      }
    }
    size = at - (numbers.length == 0 ? 0 : 1);
    return plain("]");
  }

  private void reserve(int more) {
    if (more > bytes.length - size) {
      bytes = Arrays.copyOf(bytes, Math.max(Math.addExact(size, more), 2 * bytes.length));
    }
  }
}
