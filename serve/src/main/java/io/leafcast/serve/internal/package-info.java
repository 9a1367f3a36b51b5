/** Runs the server of scores. */
@NullMarked
package io.leafcast.serve.internal;

import org.jspecify.annotations.NullMarked;
