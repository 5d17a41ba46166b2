# An application of Sidekiq for queues.py, which describes the orders and the environment.
# Its argument is `work` or `produce`.
require "securerandom"
require "sidekiq/cli" if ARGV[0] == "work"
require "sidekiq"
require "sidekiq/api"

Redis.silence_deprecations = true if defined?(Redis) && Redis.respond_to?(:silence_deprecations=)

class ShopJob
  include Sidekiq::Worker

  def self.payload_bytes = Integer(ENV.fetch("PAYLOAD_BYTES"))

  def perform(number, fails, payload)
    sleep Float(File.read("pace"))
    raise "the payload is damaged" if payload.size != ShopJob.payload_bytes

    File.write("done", "#{number}\n", mode: "a")
    raise "this job is meant to fail" if fails
  end
end

def enqueue(number, fails, delay)
  arguments = [number, fails, SecureRandom.base64(ShopJob.payload_bytes)[0, ShopJob.payload_bytes]]
  # Half of the failing jobs go to the set of dead jobs at once, and the others wait for a retry.
  job = fails && number.even? ? ShopJob.set(retry: 0) : ShopJob
  delay.zero? ? job.perform_async(*arguments) : job.perform_in(delay, *arguments)
end

if ARGV[0] == "work"
  # Sidekiq insists on a file to load. This one counts as loaded, so that it does not run twice.
  $LOADED_FEATURES << File.expand_path(__FILE__)
  Sidekiq::CLI.instance.parse(["--require", File.expand_path(__FILE__), "--concurrency", "1"])
  Sidekiq::CLI.instance.run
else
  $stdout.sync = true
  $stdin.each_line do |line|
    kind, *numbers = line.split
    if kind == "promote"
      Sidekiq::ScheduledSet.new.to_a.each(&:add_to_queue)
    else
      first, count, delay = numbers.map { |word| Integer(word) }
      (first...first + count).each { |number| enqueue(number, kind == "failing", delay) }
    end
    puts "ok"
  end
end
