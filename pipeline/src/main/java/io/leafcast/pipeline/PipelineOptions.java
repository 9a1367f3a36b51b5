package io.leafcast.pipeline;

import static java.util.Objects.requireNonNull;

import io.leafcast.model.Model;
import io.leafcast.serve.ServeOptions;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** How a {@link Pipeline} runs. It is immutable; each method returns a changed copy. */
public final class PipelineOptions {
  private final Path stateDir;
  private final @Nullable Model model;
  private final @Nullable ServeOptions serving;
  private final boolean learns;

  private PipelineOptions(
      Path stateDir, @Nullable Model model, @Nullable ServeOptions serving, boolean learns) {
    this.stateDir = stateDir;
    this.model = model;
    this.serving = serving;
    this.learns = learns;
  }

  /** Returns options that keep the stages' state in this folder, with no learner and no port. */
  public static PipelineOptions in(Path stateDir) {
    return new PipelineOptions(requireNonNull(stateDir, "stateDir"), null, null, false);
  }

  /** Publishes this model if nothing is live. */
  public PipelineOptions firstModel(Model first) {
    return new PipelineOptions(stateDir, requireNonNull(first, "first"), serving, learns);
  }

  /**
   * Serves scores, the dashboard, the metrics and the health on this port of loopback; 0 for any.
   */
  public PipelineOptions port(int number) {
    return serve(ServeOptions.onPort(number));
  }

  /**
   * The same with any address, token, TLS or timeout. Beyond loopback, scores are served only with
   * a token.
   */
  public PipelineOptions serve(ServeOptions options) {
    return new PipelineOptions(stateDir, model, requireNonNull(options, "options"), learns);
  }

  /** Runs the online learner too. */
  public PipelineOptions learn() {
    return new PipelineOptions(stateDir, model, serving, true);
  }

  Path stateDir() {
    return stateDir;
  }

  @Nullable Model model() {
    return model;
  }

  @Nullable ServeOptions serving() {
    return serving;
  }

  boolean learns() {
    return learns;
  }
}
