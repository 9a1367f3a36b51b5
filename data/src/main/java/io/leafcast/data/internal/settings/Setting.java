package io.leafcast.data.internal.settings;

import io.leafcast.WrongCallException;
import io.leafcast.internal.messages.UserText;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One setting: its flag, its help, and how its text is read.
 *
 * @param name the flag without its dashes, and the key in a YAML file
 * @param label stands for the value in the help
 * @param fallback the default's text, or null where there is none
 * @param parser throws {@link IllegalArgumentException} with what the value must be
 */
public record Setting<T>(
    String name,
    String label,
    String help,
    Form form,
    @Nullable String fallback,
    Function<String, T> parser) {
  /** How many values it takes. */
  public enum Form {
    ONE,
    /** True or false. As a flag it needs no value, and has a {@code --no-} form. */
    SWITCH,
    /** Any number, which one flag may also join with commas. */
    LIST,
    /** Any number, with a flag for each. */
    REPEATED
  }

  public static <T> Setting<T> of(
      String name, String label, Function<String, T> parser, String help) {
    return new Setting<>(name, label, help, Form.ONE, null, parser);
  }

  public static Setting<String> text(String name, String label, String help) {
    return of(name, label, Function.identity(), help);
  }

  public static Setting<String> column(String name, String help) {
    return text(name, "COL", help);
  }

  public static Setting<Integer> whole(String name, int least, int most, String help) {
    return of(name, "N", Parsers.whole(least, most), help);
  }

  public static Setting<Boolean> toggle(String name, String help) {
    return of(name, "BOOLEAN", Parsers.oneOf("true", "false").andThen(Boolean::valueOf), help)
        .as(Form.SWITCH);
  }

  public Setting<T> as(Form other) {
    return new Setting<>(name, label, help, other, fallback, parser);
  }

  public Setting<T> byDefault(Object value) {
    return new Setting<>(name, label, help, form, value.toString(), parser);
  }

  public String flag() {
    return "--" + name;
  }

  boolean takesMany() {
    return form == Form.LIST || form == Form.REPEATED;
  }

  T parse(String text) {
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException wrong) {
      String found = text.matches("[\\w.+-]{1,30}") ? text : UserText.quote(text);
      throw new WrongCallException(flag() + " is " + found + ", but must be " + wrong.getMessage());
    }
  }
}
