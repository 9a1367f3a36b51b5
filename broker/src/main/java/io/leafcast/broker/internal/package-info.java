/** A real Kafka broker inside the JVM. */
@NullMarked
package io.leafcast.broker.internal;

import org.jspecify.annotations.NullMarked;
