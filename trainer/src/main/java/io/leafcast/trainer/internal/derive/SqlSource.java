package io.leafcast.trainer.internal.derive;

import io.leafcast.WrongCallException;
import io.leafcast.data.internal.settings.Parsers;
import io.leafcast.data.internal.settings.Setting;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.expression.Expression;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.sf.jsqlparser.expression.NullValue;
import net.sf.jsqlparser.parser.CCJSqlParser;
import net.sf.jsqlparser.parser.CCJSqlParserConstants;
import net.sf.jsqlparser.parser.CCJSqlParserUtil;
import net.sf.jsqlparser.parser.ParseException;
import net.sf.jsqlparser.parser.Token;
import net.sf.jsqlparser.parser.TokenMgrException;

/** One derived field as the user wrote it, parsed but not yet typed. */
public record SqlSource(
    String name, String text, net.sf.jsqlparser.expression.Expression tree, List<String> names) {
  public static final Setting<String> SETTING =
      Setting.of(
              "derive",
              "NAME=EXPRESSION",
              SqlSource::checked,
              "A further field, in SQL's syntax, such as 'usage=amount / credit_limit'. It can be a"
                  + " feature, a history's key, input or filter, or can use a history feature in"
                  + " double quotes.")
          .as(Setting.Form.REPEATED);

  private static final Pattern FORM =
      Pattern.compile("(?s)\\s*([\\p{L}_][\\p{L}\\p{N}_]{0,99})\\s*=(.+)");
  private static final int LONGEST = 10_000;

  /** The parser goes back and forth, and its time grows fast with the depth. */
  private static final int DEEPEST = 12;

  static SqlSource parse(String given) {
    Matcher parts = FORM.matcher(given);
    Parsers.require(parts.matches(), "a name and an expression");
    String text = parts.group(2).strip();
    var source = new SqlSource(parts.group(1), text, new NullValue(), List.of());
    var names = new ArrayList<String>();
    CCJSqlParser parser = CCJSqlParserUtil.newParser(text);
    try {
      source.scan(names);
      var tree = parser.Expression();
      if (parser.getToken(1).kind != CCJSqlParserConstants.EOF) {
        throw source.unexpected(parser.getToken(1));
      }
      return new SqlSource(source.name, text, tree, names);
    } catch (ParseException wrong) {
      throw source.unexpected(
          wrong.currentToken == null ? parser.getToken(1) : wrong.currentToken.next);
    } catch (TokenMgrException unreadable) {
      throw source.refusal(
          0, "it has a quote that is not closed, or a character that SQL does not know");
    }
  }

  /** A name without the quotes around it. */
  static String unquoted(String word) {
    return word.length() > 1 && "\"`".indexOf(word.charAt(0)) >= 0
        ? word.substring(1, word.length() - 1).replace("\"\"", "\"")
        : word;
  }

  /** {@code place} counts the expression's characters from 1; with 0 it is not known. */
  WrongCallException refusal(int place, String problem) {
    return new WrongCallException(
        "--derive "
            + name
            + (place == 0 ? "" : ", at character %d of %s".formatted(place, UserText.quote(text)))
            + ": "
            + problem);
  }

  private static String checked(String given) {
    Parsers.require(
        FORM.matcher(given).matches() && given.length() <= LONGEST,
        "a name of letters, digits and _, and an expression of up to 10,000 characters, as in"
            + " 'usage=amount / credit_limit'");
    return given.strip().replaceAll("\\s*\\R\\s*", " ");
  }

  /**
   * Collects every word that could be a name, and refuses deep nesting before the parser meets it.
   */
  private void scan(List<String> words) {
    CCJSqlParser tokens = CCJSqlParserUtil.newParser(text);
    int depth = 0;
    int count = 0;
    for (Token token = tokens.getNextToken();
        token.kind != CCJSqlParserConstants.EOF;
        token = tokens.getNextToken()) {
      depth +=
          token.image.matches("(?i)[(\\[]|case")
              ? 1
              : token.image.matches("(?i)[)\\]]|end") ? -1 : 0;
      if (depth > DEEPEST || ++count > Expression.MOST_NODES / 2) {
        throw refusal(
            token.beginColumn,
            "it is nested more than %d deep, or has more than %d words; make parts of it derived fields of their own"
                .formatted(DEEPEST, Expression.MOST_NODES / 2));
      }
      words.add(unquoted(token.image));
    }
  }

  private WrongCallException unexpected(Token token) {
    return token.kind == CCJSqlParserConstants.EOF
        ? refusal(0, "the expression ends too soon")
        : refusal(
            token.beginColumn,
            UserText.quote(token.image)
                + " cannot stand here; compare with one =, put text in single quotes, and a name"
                + " that has spaces or is a word of SQL in double quotes");
  }
}
