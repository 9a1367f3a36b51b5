/** The routes that the scorer and the monitor serve: Prometheus, health, and the dashboard. */
@NullMarked
package io.leafcast.monitor.internal.web;

import org.jspecify.annotations.NullMarked;
