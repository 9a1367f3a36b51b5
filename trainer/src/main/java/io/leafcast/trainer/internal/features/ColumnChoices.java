package io.leafcast.trainer.internal.features;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the user said of the columns, by name. The rest is inferred. */
public record ColumnChoices(
    String label,
    @Nullable String positive,
    List<String> categorical,
    List<String> ignore,
    List<String> keep) {}
