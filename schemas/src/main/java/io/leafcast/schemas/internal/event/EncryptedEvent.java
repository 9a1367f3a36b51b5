package io.leafcast.schemas.internal.event;

import io.leafcast.internal.messages.UserText;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An event some of whose fields its producer has encrypted. It can be shown whole, but a model that
 * wants such a field is refused.
 *
 * @param isEncrypted goes by a field's own name, wherever that stands
 */
public record EncryptedEvent(Event event, Predicate<String> isEncrypted) implements Event {
  /**
   * At least 16 bytes, as Base64 or as {@code Bytes} spells them. A plain field of the same name
   * seldom looks so.
   */
  private static final Pattern CIPHERTEXT = Pattern.compile("[A-Za-z0-9+/]{22,}={0,2}");

  @Override
  public void read(FieldSelector wanted, FieldSink sink) {
    if (wanted instanceof FieldPaths) {
      var check = new Check();
      event.read(check.new Place(wanted, null), check);
    }
    event.read(wanted, sink);
  }

  /** Walks what a model wants, and takes only the values at or below an encrypted name. */
  private final class Check implements FieldSink {
    private final List<String> names = new ArrayList<>();

    private final class Place implements FieldSelector {
      private final FieldSelector wanted;
      private final @Nullable String encrypted;

      Place(FieldSelector wanted, @Nullable String encrypted) {
        this.wanted = wanted;
        this.encrypted = encrypted;
      }

      @Override
      public @Nullable FieldSelector child(String name) {
        FieldSelector below = wanted.child(name);
        return below == null
            ? null
            : new Place(below, encrypted == null && isEncrypted.test(name) ? name : encrypted);
      }

      @Override
      public int[] fields() {
        if (encrypted == null || wanted.fields().length == 0) {
          return new int[0];
        }
        names.add(encrypted);
        return new int[] {names.size() - 1};
      }
    }

    @Override
    public void setText(int field, String text) {
      if (CIPHERTEXT.matcher(text).matches()) {
        throw new BadEventException(
            BadEventException.Kind.WRONG_KIND,
            "the field %s is encrypted by a rule of its schema, and Leafcast has no key; score a topic in which it is decrypted, or train without it"
                .formatted(UserText.quote(names.get(field))));
      }
    }

    @Override
    public void setMissing(int field) {}

    @Override
    public void setDecimal(int field, String literal) {}

    @Override
    public void setLong(int field, long value) {}

    @Override
    public void setDouble(int field, double value) {}

    @Override
    public void setBoolean(int field, boolean value) {}
  }
}
