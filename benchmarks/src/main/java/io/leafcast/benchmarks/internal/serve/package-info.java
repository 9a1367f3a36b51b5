/** Scores over HTTP under an open-loop load, beside their floors and a Python service. */
@NullMarked
package io.leafcast.benchmarks.internal.serve;

import org.jspecify.annotations.NullMarked;
