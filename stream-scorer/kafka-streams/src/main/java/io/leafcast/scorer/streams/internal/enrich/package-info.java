/** The history stage on Kafka Streams. */
@NullMarked
package io.leafcast.scorer.streams.internal.enrich;

import org.jspecify.annotations.NullMarked;
