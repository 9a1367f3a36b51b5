/** Starts a service again after a failure that may pass. */
@NullMarked
package io.leafcast.kafka.internal.restarts;

import org.jspecify.annotations.NullMarked;
