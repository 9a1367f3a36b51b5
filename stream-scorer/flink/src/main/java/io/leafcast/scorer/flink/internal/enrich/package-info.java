/** The history stage on Flink. */
@NullMarked
package io.leafcast.scorer.flink.internal.enrich;

import org.jspecify.annotations.NullMarked;
