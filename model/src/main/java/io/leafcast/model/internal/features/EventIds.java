package io.leafcast.model.internal.features;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.values.KeyRule;
import io.leafcast.model.internal.values.RoundedNumbers;
import io.leafcast.schemas.internal.bytes.Bytes;
import io.leafcast.schemas.internal.envelope.EventLayout;
import io.leafcast.schemas.internal.event.BadEventException;
import java.math.BigInteger;
import java.util.HexFormat;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads event ids by the {@link KeyRule}. Training never sees them, so letter case always tells two
 * apart, and leading zeros never do.
 */
public final class EventIds {
  /** What programs write for a null. The other words for missing could be somebody's id. */
  private static final Set<String> NO_ID =
      Set.of("", "null", "NULL", "None", "<NA>", "NaN", "nan", "\\N", "#N/A", "undefined");

  /** An int or a long, as {@link Bytes#text} gives them. */
  private static final Pattern BINARY = Pattern.compile("0x([0-9a-f]{8}){1,2}");

  private static final KeyRule WITHOUT_ZEROS = new KeyRule(KeyRule.LetterCase.MATTERS, 0, false);

  private EventIds() {}

  public static boolean isMissing(String id) {
    return NO_ID.contains(KeyRule.unquoted(id));
  }

  /** Whether the id can name one event: it is neither missing nor a rounded number. */
  public static boolean isUsable(String id) {
    return !isMissing(id) && !RoundedNumbers.isRounded(id);
  }

  /** The id that a record's key holds: as text, as a JSON string, or as Kafka's int or long. */
  public static String ofKey(byte[] key) {
    return isBinaryNumber(key) ? new BigInteger(key).toString() : KeyRule.unquoted(Bytes.text(key));
  }

  /**
   * Returns an event's own id, or null where the layout names none.
   *
   * @param row the event, as it was read with the layout's field
   * @throws BadEventException if it lacks that id
   */
  public static @Nullable String of(EventLayout layout, byte @Nullable [] key, FeatureRow row) {
    if (layout.idFromKey()) {
      String id = key == null ? "" : ofKey(key);
      if (isMissing(id)) {
        throw new BadEventException(
            BadEventException.Kind.NO_ID, "the event has no key, which --id-from-key needs");
      }
      if (RoundedNumbers.isRounded(id)) {
        throw new BadEventException(
            BadEventException.Kind.NO_ID, RoundedNumbers.refusal("the key " + UserText.quote(id)));
      }
      return id;
    }
    if (layout.idField() != null && row.id() == null) {
      throw new BadEventException(
          BadEventException.Kind.NO_ID,
          "the event has no value in " + layout.idField() + ", its --id-field");
    }
    return row.id();
  }

  /** The spelling under which a score and its labels are joined. */
  public static String joined(String id) {
    if (id.startsWith("0x") && BINARY.matcher(id).matches()) {
      return new BigInteger(HexFormat.of().parseHex(id, 2, id.length())).toString();
    }
    return WITHOUT_ZEROS.spell(isPrintable(id) ? id : ofKey(id.getBytes(UTF_8)));
  }

  /** The bytes of a large number may be valid UTF-8, but they are hardly ever all printable. */
  private static boolean isBinaryNumber(byte[] key) {
    return (key.length == Long.BYTES || key.length == Integer.BYTES)
        && (!Bytes.isText(key) || !isPrintable(new String(key, UTF_8)));
  }

  private static boolean isPrintable(String text) {
    for (int at = 0; at < text.length(); at++) {
      if (Character.isISOControl(text.charAt(at)) && "\t\n\r".indexOf(text.charAt(at)) < 0) {
        return false;
      }
    }
    return true;
  }
}
