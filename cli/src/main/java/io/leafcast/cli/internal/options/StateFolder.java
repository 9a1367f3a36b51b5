package io.leafcast.cli.internal.options;

import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The folder in which commands keep their state when no option names one. */
public final class StateFolder {
  private StateFolder() {}

  /** Returns the given folder, or else the subfolder {@code name} of the default folder. */
  public static Path of(@Nullable String given, String name) {
    return given == null ? defaultFolder().resolve(name) : Path.of(given);
  }

  public static Path defaultFolder() {
    String state = System.getenv("XDG_STATE_HOME");
    if (state != null && !state.isEmpty()) {
      return Path.of(state, "leafcast");
    }
    String home =
        Objects.requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home"));
    return Path.of(home, ".local", "state", "leafcast");
  }
}
