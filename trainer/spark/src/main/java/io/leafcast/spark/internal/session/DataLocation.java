package io.leafcast.spark.internal.session;

import io.leafcast.WrongCallException;
import io.leafcast.data.internal.settings.Setting;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.trainer.internal.dataset.SplitSettings;
import io.leafcast.trainer.internal.spark.SparkSettings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The forms of DATA and of {@code --out}, and the options that go with them. */
public final class DataLocation {
  private static final String TABLE = "table:";
  private static final String JDBC = "jdbc:";
  private static final String FROM_ENVIRONMENT = "env:";

  private DataLocation() {}

  /** Every place that a command reads or writes. */
  static Stream<String> all(List<String> data, Settings settings) {
    return Stream.of(data, settings.all(SplitSettings.TEST), settings.all(SparkSettings.OUT))
        .flatMap(List::stream);
  }

  public static boolean isTable(String place) {
    return place.startsWith(TABLE);
  }

  public static boolean isJdbc(String place) {
    return place.startsWith(JDBC);
  }

  public static boolean isPath(String place) {
    return !isTable(place) && !isJdbc(place);
  }

  public static String tableName(String place) {
    return place.substring(TABLE.length());
  }

  /**
   * Returns the setting's options by key, with each value of the form env:NAME taken from the
   * environment.
   */
  public static Map<String, String> resolved(
      Settings settings, Setting<Map.Entry<String, String>> setting) {
    var options = new HashMap<String, String>();
    for (Map.Entry<String, String> option : settings.all(setting)) {
      String given = option.getValue();
      String value =
          given.startsWith(FROM_ENVIRONMENT)
              ? System.getenv(given.substring(FROM_ENVIRONMENT.length()))
              : given;
      if (value == null) {
        throw new WrongCallException(
            setting.flag()
                + " "
                + option.getKey()
                + ": the variable in "
                + given
                + " is not set; export it");
      }
      options.put(option.getKey(), value);
    }
    return options;
  }

  /**
   * Returns a location that is safe to print: without a JDBC URL's properties, or a URI's user and
   * password.
   */
  public static String shown(String place) {
    return isJdbc(place) ? "the JDBC source" : place.replaceFirst("://[^/]*:[^/]*@", "://");
  }

  /** A column by its whole name, even one with dots in it. */
  public static org.apache.spark.sql.Column column(String name) {
    return org.apache.spark.sql.functions.col("`" + name.replace("`", "``") + "`");
  }
}
