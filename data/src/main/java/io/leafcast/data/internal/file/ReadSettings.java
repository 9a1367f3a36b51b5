package io.leafcast.data.internal.file;

import io.leafcast.data.internal.settings.Parsers;
import io.leafcast.data.internal.settings.Setting;
import io.leafcast.data.internal.settings.SettingGroup;
import java.nio.charset.Charset;

/** The settings for reading data files. Any that is not given is inferred. */
public final class ReadSettings {
  public static final Setting<Character> SEPARATOR =
      Setting.of(
          "separator", "CHAR", ReadSettings::separator, "The character between cells, or \"tab\".");
  public static final Setting<Charset> ENCODING =
      Setting.of(
          "encoding",
          "NAME",
          ReadSettings::encoding,
          "The encoding of files with no byte-order mark. Default: UTF-8.");
  public static final Setting<Boolean> HEADER =
      Setting.toggle("header", "The first row names the columns; --no-header says it does not.");
  public static final Setting<String> COLUMNS =
      Setting.column("columns", "The names of the columns of a file with no header.")
          .as(Setting.Form.LIST);
  public static final Setting<String> DECIMAL =
      Setting.of(
          "decimal", "MARK", Parsers.oneOf("comma", "point"), "The decimal mark: comma or point.");
  public static final Setting<String> QUOTES =
      Setting.of(
          "quotes",
          "STYLE",
          Parsers.oneOf("doubled", "backslash", "none"),
          "How a quote is written in a quoted cell: doubled or backslash; none if no cell is"
              + " quoted.");
  public static final Setting<Boolean> LABEL_WEIGHTS =
      Setting.toggle("label-weights", "Lines of LibSVM begin with LABEL:WEIGHT.");
  public static final Setting<String> SHEET =
      Setting.text("sheet", "NAME", "The sheet to read from a workbook.");
  public static final Setting<String> MEMBER =
      Setting.text("member", "NAME", "The files to read from a zip; * stands for any text.");
  public static final Setting<PartitionFilter> PARTITION =
      Setting.of(
              "partition",
              "KEY=VALUE",
              PartitionFilter::parse,
              "Read only these partitions of a folder. Also KEY>=VALUE and KEY<=VALUE.")
          .as(Setting.Form.REPEATED);

  public static final SettingGroup GROUP =
      SettingGroup.of(
          "Reading files (inferred unless given)",
          SEPARATOR,
          ENCODING,
          HEADER,
          COLUMNS,
          DECIMAL,
          QUOTES,
          LABEL_WEIGHTS,
          SHEET,
          MEMBER,
          PARTITION);

  private ReadSettings() {}

  private static Character separator(String text) {
    if (text.equals("tab") || text.equals("\\t")) {
      return '\t';
    }
    Parsers.require(
        text.length() == 1 && !"\"\r\n".contains(text),
        "one character other than a quote, or \"tab\"");
    return text.charAt(0);
  }

  private static Charset encoding(String text) {
    Parsers.require(
        text.matches("\\p{Alnum}[\\w.:+-]*") && Charset.isSupported(text),
        "an encoding like UTF-8, windows-1252 or UTF-16LE");
    return Charset.forName(text);
  }
}
