package io.leafcast.modeltopic.internal.checks;

import io.leafcast.ProgressListener;

/**
 * Which checks of a release the user has waived.
 *
 * @param force whether to release a model that does not suit the latest events or the live label
 * @param allowCold whether a model with cold history features may take a live one's place
 * @param listener hears the warnings, and how far new features have been filled in
 */
public record Overrides(boolean force, boolean allowCold, ProgressListener listener) {
  public static final Overrides NONE = new Overrides(false, false, ProgressListener.SILENT);
}
