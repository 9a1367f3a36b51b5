/** Runs the history stage on Kafka's topics, whatever the engine. */
@NullMarked
package io.leafcast.scorer.internal.enrich;

import org.jspecify.annotations.NullMarked;
