package io.leafcast.model.internal.definition;

import io.leafcast.model.internal.values.Cells;
import io.leafcast.schemas.internal.score.Score;
import java.io.Serializable;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Where an event carries its outcome and its weight, and how the outcome is spelled. */
public record Label(String column, String positive, String negative, @Nullable String weightColumn)
    implements Serializable {
  public static final String UNKNOWN = "unknown";

  private static final Set<String> YES = Set.of("1", "+1", "true", "t", "yes", "y");
  private static final Set<String> NO = Set.of("0", "-1", "false", "f", "no", "n");

  /**
   * Parses a label as 1, 0, or {@link Score#NO_LABEL} for any other text. Letter case, a closing
   * dot and {@code 1.0} for {@code 1} make no difference. Where the model's two values are a yes
   * and a no, every other spelling of yes and no counts too.
   */
  public int read(String text) {
    if (text.equals(positive) || text.equals(negative)) {
      return text.equals(positive) ? 1 : 0;
    }
    String found = plain(text);
    String one = plain(positive);
    String zero = plain(negative);
    if (found.equals(one) != found.equals(zero)) {
      return found.equals(one) ? 1 : 0;
    }
    int meaning = meaning(found);
    if (meaning == 0 || meaning(one) * meaning(zero) != -1) {
      return Score.NO_LABEL;
    }
    return meaning == meaning(one) ? 1 : 0;
  }

  /**
   * Whether the text is the label of an event that can have no outcome, such as a declined payment.
   */
  public static boolean isUnknown(String text) {
    return text.strip().equalsIgnoreCase(UNKNOWN);
  }

  /** Parses a label that was sent by id, which may also be a plain yes or no. */
  public int readOrYesOrNo(String text) {
    int own = read(text);
    return own != Score.NO_LABEL || meaning(text) == 0 ? own : Math.max(0, meaning(text));
  }

  /** Returns 1 for a spelling of yes, −1 for a spelling of no, and 0 otherwise. */
  public static int meaning(String text) {
    String word = plain(text);
    return YES.contains(word) ? 1 : NO.contains(word) ? -1 : 0;
  }

  /** Returns the canonical spelling of a label value. */
  public static String plain(String text) {
    String word = Cells.category(text).toLowerCase(Locale.ROOT);
    word = word.length() > 1 && word.endsWith(".") ? word.substring(0, word.length() - 1) : word;
    return word.equals("+1.0") ? "+1" : word;
  }

  /** Whether the other label's positive value is this one's negative value. */
  public boolean isOppositeOf(@Nullable Label other) {
    return other != null && read(other.positive()) == 0;
  }
}
