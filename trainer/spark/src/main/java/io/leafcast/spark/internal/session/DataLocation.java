package io.leafcast.spark.internal.session;

import io.leafcast.WrongCallException;
import io.leafcast.data.internal.settings.Setting;
import io.leafcast.data.internal.settings.Settings;
import java.util.HashMap;
import java.util.Map;

/** The forms of DATA and of {@code --out}, and the options that go with them. */
public final class DataLocation {
  public static final String TABLE = "table:";
  public static final String JDBC = "jdbc:";
  private static final String FROM_ENVIRONMENT = "env:";

  private DataLocation() {}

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
    return place.startsWith(JDBC)
        ? "the JDBC source"
        : place.replaceFirst("://[^/]*:[^/]*@", "://");
  }

  /** A column by its whole name, even one with dots in it. */
  public static org.apache.spark.sql.Column column(String name) {
    return org.apache.spark.sql.functions.col("`" + name.replace("`", "``") + "`");
  }
}
