/** Leafcast's own HTTP routes, and their description. */
@NullMarked
package io.leafcast.serve.internal.routes;

import org.jspecify.annotations.NullMarked;
