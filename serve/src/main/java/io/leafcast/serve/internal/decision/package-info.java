/** Takes an event through the log, and scores it as the stream will. */
@NullMarked
package io.leafcast.serve.internal.decision;

import org.jspecify.annotations.NullMarked;
