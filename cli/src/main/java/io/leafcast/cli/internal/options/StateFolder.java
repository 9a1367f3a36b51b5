package io.leafcast.cli.internal.options;

import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Where commands keep state when they are not told. */
public final class StateFolder {
  private StateFolder() {}

  /** The given folder, or else one of the given name in the usual place. */
  public static Path of(@Nullable String given, String name) {
    return given == null ? usual().resolve(name) : Path.of(given);
  }

  public static Path usual() {
    String state = System.getenv("XDG_STATE_HOME");
    if (state != null && !state.isEmpty()) {
      return Path.of(state, "leafcast");
    }
    String home =
        Objects.requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home"));
    return Path.of(home, ".local", "state", "leafcast");
  }
}
