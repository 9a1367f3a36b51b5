package io.leafcast.cli.internal;

import java.nio.file.Path;
import java.util.Objects;

/** Where commands keep state when they are not told. */
final class StateFolder {
  private StateFolder() {}

  static Path usual() {
    String state = System.getenv("XDG_STATE_HOME");
    if (state != null && !state.isEmpty()) {
      return Path.of(state, "leafcast");
    }
    String home =
        Objects.requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home"));
    return Path.of(home, ".local", "state", "leafcast");
  }
}
