groups:
  - name: leafcast
    rules:
      - alert: LeafcastDown
        expr: up{job="leafcast"} == 0
        for: 2m
        annotations: {summary: "{{ $labels.instance }} does not answer."}
      # Discovery drops a stopped target, which then has no "up" at all. The label "service" tells the services apart.
      - alert: LeafcastDown
        expr: >-
          count by (job, service) (last_over_time(up{job="leafcast"}[1d]))
          unless count by (job, service) (up{job="leafcast"})
        for: 2m
        annotations: {summary: "No instance of {{ or $labels.service $labels.job }} is left."}
      - alert: LeafcastScoringLags
        expr: rate(leafcast_lag_seconds_sum[5m]) / rate(leafcast_lag_seconds_count[5m]) > 60
        for: 5m
        annotations: {summary: "Events are scored more than a minute late."}
      - alert: LeafcastScoringStalled
        expr: leafcast_stalled == 1
        annotations: {summary: "Events wait and nothing is committed. The scorer's log names the likely cause."}
      - alert: LeafcastHistoryStalled
        expr: leafcast_history_stalled == 1
        annotations: {summary: "Events wait for their history and none is written. See: leafcast doctor"}
      - alert: LeafcastRequestsFail
        expr: >-
          sum by (instance) (rate(leafcast_serve_responses_total{status=~"5.."}[5m]))
          > 0.01 * sum by (instance) (rate(leafcast_serve_responses_total[5m]))
        for: 2m
        annotations: {summary: "More than 1% of the requests to {{ $labels.instance }} get no score. Each answer says why."}
      - alert: LeafcastRequestsRefused
        expr: >-
          sum by (instance) (rate(leafcast_serve_responses_total{status=~"4.."}[5m]))
          > 0.01 * sum by (instance) (rate(leafcast_serve_responses_total[5m]))
        for: 5m
        annotations: {summary: "More than 1% of the requests to {{ $labels.instance }} are bad or lack the token, and are not logged."}
      - alert: LeafcastRequestsSlow
        expr: histogram_quantile(0.99, rate(leafcast_serve_request_seconds_bucket[5m])) > 0.1
        for: 5m
        annotations: {summary: "1% of requests take over 100 ms. The other leafcast_serve_ histograms show the step."}
      - alert: LeafcastEventsLost
        expr: leafcast_lost_events_total > 0 unless leafcast_lost_events_total == leafcast_lost_events_total offset 15m
        annotations: {summary: "Retention removed events before they were scored."}
      - alert: LeafcastDeadLetters
        expr: sum(rate(leafcast_dead_letters_total[5m])) > 0.01 * sum(rate(leafcast_scored_total[5m]))
        for: 5m
        annotations: {summary: "More than 1% of events cannot be scored. See: leafcast tail dead-letters"}
      - alert: LeafcastModelTopicUnread
        expr: leafcast_model_topic_read_age_seconds > 10
        for: 1m
        annotations: {summary: "Scoring waits, because the model topic cannot be read."}
      - alert: LeafcastVersionUnloadable
        expr: increase(leafcast_failed_loads_total[15m]) > 0
        annotations: {summary: "A version cannot be loaded, and the one before it serves."}
      - alert: LeafcastMiscalibrated
        expr: leafcast_pooled_calibration > 1.5 or leafcast_pooled_calibration < 0.67
        for: 15m
        annotations: {summary: "The scores are off by half, or labels are missing."}
      - alert: LeafcastScoresDrift
        expr: leafcast_score_drift > 0.25 and leafcast_window_scored > 1000
        for: 15m
        annotations: {summary: "The scores of version {{ $labels.version }} are unlike those of its training."}
      - alert: LeafcastLabelFeedDead
        # A twentieth of the label wait is 3 days for a wait of 60, and it is never under 15 minutes.
        expr: >-
          leafcast_monitor_last_label_age_seconds > clamp_min(leafcast_monitor_label_wait_seconds / 20, 900)
          unless leafcast_monitor_last_event_age_seconds > 900
        annotations: {summary: "Events flow, but labels have stopped."}
      - alert: LeafcastStreamDead
        expr: leafcast_monitor_last_event_age_seconds > 900
        annotations: {summary: "No event has been written for 15 minutes."}
      - alert: LeafcastEventsUnscored
        # The monitor sees this even if the scorer is gone, or runs on a Flink cluster.
        expr: leafcast_monitor_unscored_age_seconds > 300
        for: 2m
        annotations: {summary: "Events have waited 5 minutes for a score. The scorer has stalled or is not running."}
      - alert: LeafcastLearnerStopped
        expr: leafcast_learner_holding{reason=~"label-rate|other-trees"} == 1
        for: 15m
        annotations: {summary: "The learner has stopped learning ({{ $labels.reason }}). Its /api/state says why."}
      - alert: LeafcastLearnerGone
        expr: count(last_over_time(leafcast_learner_examples_total[1d])) unless count(leafcast_learner_examples_total)
        for: 10m
        annotations: {summary: "A learner ran within the last day, and none runs now."}
