# Prometheus rules for the gauges of `ttlscope check --prometheus`.
groups:
  - name: ttlscope
    rules:
      - alert: RedisDidNotAnswerTtlscope
        expr: ttlscope_up == 0
        for: 90m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.server }} did not answer."}
      - alert: RedisHasACriticalFinding
        expr: ttlscope_finding{severity="critical", ignored="", what_if=""}
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.server }} has the finding {{ $labels.id }}. Run ttlscope check on it."}
      - alert: RedisHasAWarning
        expr: ttlscope_finding{severity="warning", ignored="", what_if=""}
        for: 3h
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.server }} has the finding {{ $labels.id }}. Run ttlscope check on it."}
      - alert: TtlscopeHasStopped
        expr: absent(ttlscope_up) or time() - node_textfile_mtime_seconds{file=~".*ttlscope.prom"} > 3 * 3600
        for: 15m
        labels: {severity: warning}
        annotations: {summary: "ttlscope's gauges are missing, or have not been written for three hours."}
